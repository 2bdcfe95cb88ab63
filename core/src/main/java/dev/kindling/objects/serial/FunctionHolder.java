package dev.kindling.objects.serial;

import java.io.Serializable;

/**
 * Marks an engine record that only holds a user's functions, and so has no place in an error's
 * path.
 */
public interface FunctionHolder extends Serializable {}
