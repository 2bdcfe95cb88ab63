package dev.kindling;

/**
 * An RDD that another is computed from.
 *
 * @param rdd the parent
 * @param isShuffle whether its records cross a shuffle, rather than stay in their task
 */
public record RDDDependency(RDD<?> rdd, boolean isShuffle) {}
