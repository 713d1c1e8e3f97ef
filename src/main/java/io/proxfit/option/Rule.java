package io.proxfit.option;

import io.proxfit.Message;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What has to hold of other options for one to be given. */
public sealed interface Rule {
  /** The options that it speaks of. */
  List<Option<?>> others();

  boolean holds(Settings settings);

  /** It follows the option's name in a refusal. */
  Message objection(Settings settings);

  /** As the manual states it. */
  Message statement();

  static String labels(List<Labelled> choices) {
    return choices.stream().map(Labelled::label).collect(Collectors.joining(", "));
  }

  private static Message either(Stream<Option<?>> options) {
    return options
        .map(Option::mention)
        .reduce((a, b) -> Message.of("%s or %s", a, b))
        .orElseThrow();
  }

  /** One of the others is given. */
  record Needs(List<Option<?>> others) implements Rule {
    @Override
    public boolean holds(Settings settings) {
      return others.stream().anyMatch(settings::has);
    }

    @Override
    public Message objection(Settings settings) {
      return Message.of(
          "has no effect without %s. Add that, or leave it out.", either(others.stream()));
    }

    @Override
    public Message statement() {
      return Message.of("Needs %s.", either(others.stream()));
    }
  }

  /** None of the others is given. */
  record Excludes(List<Option<?>> others) implements Rule {
    @Override
    public boolean holds(Settings settings) {
      return others.stream().noneMatch(settings::has);
    }

    @Override
    public Message objection(Settings settings) {
      return Message.of(
          "cannot go with %s. Drop one of the two.", either(others.stream().filter(settings::has)));
    }

    @Override
    public Message statement() {
      return Message.of("Not with %s.", either(others.stream()));
    }
  }

  /** The other has one of some values, or none yet. */
  record OnlyWith(Option<? extends Labelled> other, List<Labelled> choices) implements Rule {
    @Override
    public List<Option<?>> others() {
      return List.of(other);
    }

    @Override
    public boolean holds(Settings settings) {
      return settings.get(other) == null || choices.contains(settings.get(other));
    }

    @Override
    public Message objection(Settings settings) {
      return Message.of(
          "has no effect under %s. Leave it out, or set %s to %s%s.",
          other.with(settings.value(other)),
          other,
          choices.size() > 1 ? "one of " : "",
          labels(choices));
    }

    @Override
    public Message statement() {
      return Message.of("Only for %s.", labels(choices));
    }
  }
}
