package dev.kindling.objects.codec;

/** A shape with its codec, and the bytes that announce it at the head of a page. */
public record Format(Shape shape, Codec codec, byte[] descriptor) {}
