package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * A parser that loses no digit where the type leaves the class of a number open, as in a map: a
 * fraction is a double if that holds what was written, and otherwise a {@code BigDecimal}.
 */
class ExactNumbers extends JsonParserDelegate {
  /** A double keeps any number of this many digits. */
  private static final int SAFE_DIGITS = 15;

  ExactNumbers(JsonParser parser) {
    super(parser);
  }

  private boolean exceedsDouble() throws IOException {
    if (!hasToken(JsonToken.VALUE_NUMBER_FLOAT) || isNaN()) {
      return false;
    }
    String text = getText();
    if (text.length() <= SAFE_DIGITS && text.indexOf('e') < 0 && text.indexOf('E') < 0) {
      return false;
    }
    double near = Double.parseDouble(text);
    if (Double.isInfinite(near)) {
      return true;
    }
    BigDecimal written = getDecimalValue().stripTrailingZeros();
    // Some programs print a double with all its digits, such as 0.10000000000000001 for 0.1.
    MathContext digits = new MathContext(written.precision(), RoundingMode.HALF_EVEN);
    return written.compareTo(BigDecimal.valueOf(near)) != 0
        && written.compareTo(new BigDecimal(near).round(digits)) != 0;
  }

  /**
   * Parses the text anew: once Jackson has made one kind of number, it may derive others from it.
   */
  @Override
  public BigDecimal getDecimalValue() throws IOException {
    if (!hasToken(JsonToken.VALUE_NUMBER_FLOAT) || isNaN()) {
      return super.getDecimalValue();
    }
    try {
      return new BigDecimal(getText());
    } catch (NumberFormatException e) {
      throw Numbers.outOfRange(getText(), BigDecimal.class);
    }
  }

  @Override
  public NumberType getNumberType() throws IOException {
    return exceedsDouble() ? NumberType.BIG_DECIMAL : super.getNumberType();
  }

  @Override
  public NumberTypeFP getNumberTypeFP() throws IOException {
    return exceedsDouble() ? NumberTypeFP.BIG_DECIMAL : super.getNumberTypeFP();
  }

  @Override
  public Number getNumberValue() throws IOException {
    return exceedsDouble() ? getDecimalValue() : super.getNumberValue();
  }

  @Override
  public Object getNumberValueDeferred() throws IOException {
    return exceedsDouble() ? getDecimalValue() : super.getNumberValueDeferred();
  }

  @Override
  public double getDoubleValue() throws IOException {
    double number = super.getDoubleValue();
    if (number == 0 || Double.isInfinite(number)) {
      Numbers.requireInRange(getText(), number, Double.class);
    }
    return number;
  }

  @Override
  public float getFloatValue() throws IOException {
    float number = super.getFloatValue();
    if (number == 0 || Float.isInfinite(number)) {
      Numbers.requireInRange(getText(), number, Float.class);
    }
    return number;
  }
}
