package org.example;

/** A class that the samples are compiled with, and run without. */
public class Library {}
