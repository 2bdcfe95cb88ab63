package dev.kindling.shuffle;

import dev.kindling.storage.StoreAddress;
import java.io.Serializable;
import java.util.List;

/**
 * Where each map task of a finished shuffle left its output, and how many records they were given.
 */
public record MapLocations(List<StoreAddress> stores, int[] storeOfMap, long records)
    implements Serializable {}
