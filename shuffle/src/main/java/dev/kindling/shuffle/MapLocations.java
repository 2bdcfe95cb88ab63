package dev.kindling.shuffle;

import dev.kindling.storage.StoreAddress;
import java.io.Serializable;
import java.util.List;

/**
 * Where each map task of a finished shuffle left its output, and how many records they were given.
 *
 * @param generation grows whenever output is registered, so a loss can say which output it is about
 */
public record MapLocations(
    List<StoreAddress> stores, int[] storeOfMap, long records, long generation)
    implements Serializable {}
