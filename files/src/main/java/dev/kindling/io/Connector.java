package dev.kindling.io;

/**
 * Marks a connector's public class, so that a job is named after the line that called the
 * connector.
 */
public interface Connector {}
