package dev.kindling.objects.codec;

import java.util.ArrayList;

/** Marks a list that the engine made for a group. It is copied as an {@link ArrayList}. */
public interface TaskList {}
