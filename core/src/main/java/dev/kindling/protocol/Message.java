package dev.kindling.protocol;

/** Marks what actors send each other. Every message is a record that travels as Jackson CBOR. */
public interface Message {}
