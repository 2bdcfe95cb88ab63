package dev.kindling.benchmarks.race;

import java.util.Locale;
import java.util.Map;

/** Draws speed-ups as bars, in colours that read on a light or a dark page. */
final class Chart {
  private static final int ROW = 26;
  private static final int LEFT = 150;
  private static final int LONGEST = 470;

  private Chart() {}

  static String of(Map<String, Double> speedUps) {
    double unit =
        LONGEST / Math.max(1, speedUps.values().stream().max(Double::compare).orElse(1.0));
    int bottom = ROW * (speedUps.size() + 1);
    StringBuilder svg =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                """
                <svg xmlns="http://www.w3.org/2000/svg" width="680" height="%d" font-family="sans-serif" font-size="13" fill="#777f88">
                <text x="%d" y="16">Times as fast as Spark</text>
                """,
                bottom + ROW,
                LEFT));
    int y = ROW;
    for (Map.Entry<String, Double> bar : speedUps.entrySet()) {
      double width = unit * bar.getValue();
      svg.append(
          String.format(
              Locale.ROOT,
              """
              <text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.1f" height="18" rx="3" fill="#e8743b"/><text x="%.1f" y="%d">%.1fx</text>
              """,
              LEFT - 8,
              y + 14,
              bar.getKey(),
              LEFT,
              y,
              width,
              LEFT + width + 6,
              y + 14,
              bar.getValue()));
      y += ROW;
    }
    return svg
        + String.format(
            Locale.ROOT,
            """
            <path d="M%.1f %d V%d" stroke="#777f88" stroke-dasharray="3"/><text x="%.1f" y="%d" text-anchor="middle">Spark</text>
            </svg>
            """,
            LEFT + unit,
            ROW - 4,
            bottom,
            LEFT + unit,
            bottom + 14);
  }
}
