package io.proxfit.data.files;

import static io.proxfit.option.DataOptions.ENCODING;

import com.ibm.icu.text.CharsetDetector;
import io.proxfit.option.Settings;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells a text's encoding among those that need no option. */
final class Encodings {
  /** The bytes at the start of a file that decide it. */
  static final int SAMPLE = 1 << 20;

  private static final Charset WINDOWS = Charset.forName("windows-1252");

  /** ICU gives any bytes this much confidence, out of 100, of being UTF-16. */
  private static final int POSSIBLE = 10;

  private Encodings() {}

  static @Nullable Charset given(Settings settings) {
    return settings.has(ENCODING) ? Charset.forName(settings.value(ENCODING)) : null;
  }

  /** The form of Unicode that ICU finds most likely, or else Windows-1252. */
  @SuppressWarnings("deprecation") // ICU marks the choice of charsets as a preview.
  static Charset of(byte[] sample) {
    CharsetDetector detector = new CharsetDetector().setText(sample);
    for (String name : CharsetDetector.getAllDetectableCharsets()) {
      detector.setDetectableCharset(name, name.startsWith("UTF-8") || name.startsWith("UTF-16"));
    }
    return Arrays.stream(detector.detectAll())
        .filter(match -> match.getConfidence() > POSSIBLE)
        .map(match -> Charset.forName(match.getName()))
        .findFirst()
        .orElseGet(() -> isMixed(sample) ? StandardCharsets.UTF_8 : WINDOWS);
  }

  /**
   * Any bytes pass for Windows-1252, so joined files would give one word two spellings in silence.
   */
  private static boolean isMixed(byte[] sample) {
    return new String(sample, StandardCharsets.UTF_8)
        .lines()
        .anyMatch(line -> line.chars().anyMatch(c -> c > 127) && !line.contains("\ufffd"));
  }
}
