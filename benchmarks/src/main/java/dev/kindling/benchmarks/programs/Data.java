package dev.kindling.benchmarks.programs;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The race's input. Every record is a function of its number, so all contestants make the same
 * data.
 */
final class Data {
  static final int PARTITIONS = 8;
  static final int LINES = 1_200_000;
  static final int VOCABULARY = 150_000;
  static final int EVENTS = 4_000_000;
  static final int USERS = 800_000;
  static final int SHOPS = 50_000;
  static final int ROWS = 1_500_000;
  static final int ORDERS = 2_000_000;
  static final int PRODUCTS = 250_000;
  static final int NODES = 100_000;
  static final int EDGES_PER_NODE = 10;
  static final int POINTS = 600_000;
  static final int DIMENSIONS = 10;
  static final int CLUSTERS = 8;
  static final int ROUNDS = 6;
  static final int NUMBERS = 40_000_000;

  private Data() {}

  /** Returns a number from 0 up to the bound that looks random. */
  static int pick(long number, int bound) {
    long bits = (number + 1) * 0xD6E8FEB86659FD93L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    return (int) (((bits ^ (bits >>> 29)) >>> 1) % bound);
  }

  static double fraction(long number) {
    return pick(number, 1 << 30) / (double) (1 << 30);
  }

  static String name(long number) {
    return Integer.toString(pick(number, Integer.MAX_VALUE), 36)
        + Integer.toString(pick(~number, 40_000), 36);
  }

  static byte[] body(long number) {
    byte[] body = new byte[80];
    for (int i = 0; i < body.length; i += 2) {
      body[i] = (byte) pick(number * 80 + i, 256);
    }
    return body;
  }

  /** Low numbers are linked to more often. */
  static int[] edges(long node) {
    return IntStream.range(0, EDGES_PER_NODE)
        .map(i -> pick(node * EDGES_PER_NODE + i, 1 + pick(~node - i, NODES)))
        .toArray();
  }

  static double[] point(long number) {
    double[] point = new double[DIMENSIONS];
    for (int axis = 0; axis < DIMENSIONS; axis++) {
      point[axis] = fraction(number * DIMENSIONS + axis) + (axis == number % CLUSTERS ? 4 : 0);
    }
    return point;
  }

  static double[][] seeds() {
    return IntStream.range(0, CLUSTERS).mapToObj(Data::point).toArray(double[][]::new);
  }

  static int closest(double[][] centres, double[] point) {
    int closest = -1;
    double record = Double.POSITIVE_INFINITY;
    for (int centre = 0; centre < centres.length; centre++) {
      double squares = 0;
      for (int axis = 0; axis < DIMENSIONS; axis++) {
        double gap = centres[centre][axis] - point[axis];
        squares += gap * gap;
      }
      closest = squares < record ? centre : closest;
      record = Math.min(record, squares);
    }
    return closest;
  }

  static long digest(double[][] centres) {
    return Math.round(
        1e4 * Arrays.stream(centres).mapToDouble(centre -> Arrays.stream(centre).sum()).sum());
  }
}
