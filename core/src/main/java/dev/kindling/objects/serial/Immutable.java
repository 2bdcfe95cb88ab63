package dev.kindling.objects.serial;

/** Marks an engine class that tasks may share, although reflection cannot tell. */
public interface Immutable {}
