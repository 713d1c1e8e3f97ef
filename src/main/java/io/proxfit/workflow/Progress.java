package io.proxfit.workflow;

import static io.proxfit.data.schema.MessageSink.format;

import io.proxfit.data.schema.MessageSink;
import io.proxfit.problem.Round;
import java.util.function.Consumer;

/** Prints rounds as they end: each of the first few, and then about one a second. */
final class Progress implements Consumer<Round> {
  private static final int ALWAYS = 12;

  private final MessageSink voice;
  private int lines;
  private int latest = -1;
  private double printedAt;

  Progress(MessageSink voice) {
    this.voice = voice;
  }

  @Override
  public void accept(Round round) {
    if (latest < 0 && round.round() > 0) {
      voice.say("Resuming from the checkpoint of round %d.", round.round());
    }
    if (round.round() != latest && (lines++ < ALWAYS || round.seconds() >= printedAt + 1)) {
      printedAt = round.seconds();
      voice.say(
          "round %4d  %7.2f s  objective %.10g%s",
          round.round(),
          round.seconds(),
          round.objective(),
          round.dualityGap() == null ? "" : format("  gap %.1e", round.dualityGap()));
    }
    latest = round.round();
  }
}
