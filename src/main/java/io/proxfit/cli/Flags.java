package io.proxfit.cli;

import io.proxfit.option.Option;
import io.proxfit.option.Settings;
import io.proxfit.option.Topic;
import java.util.List;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The declared options as flags of a command. */
final class Flags {
  private Flags() {}

  /** Each topic gets a heading in the help. */
  static void add(CommandSpec command, List<Topic> topics) {
    for (Topic topic : topics) {
      ArgGroupSpec.Builder group =
          ArgGroupSpec.builder().validate(false).heading("%n" + topic.title() + ":%n");
      topic.options().filter(Option::hasFlag).map(Flags::flag).forEach(group::addArg);
      command.addArgGroup(group.build());
    }
  }

  private static OptionSpec flag(Option<?> option) {
    Class<?> type = option.givenType();
    OptionSpec.Builder flag =
        OptionSpec.builder(option.mention().toString())
            .userObject(option)
            .type(type)
            .description(option.help().toString());
    return (type == Boolean.class ? flag.arity("0") : flag.paramLabel(option.placeholder()))
        .splitRegex(type.isArray() ? "\\s*,\\s*" : "")
        .splitRegexSynopsisLabel(type.isArray() ? "," : "")
        .build();
  }

  /** What the user gave. Refuses a value outside its range, and leaves the rules to be checked. */
  static Settings given(CommandSpec command) {
    Settings settings = Settings.DEFAULT;
    for (OptionSpec flag : command.commandLine().getParseResult().matchedOptionsSet()) {
      if (flag.userObject() instanceof Option<?> option) {
        settings = settings.withGiven(option, flag.getValue());
      }
    }
    return settings;
  }

  static Settings checked(CommandSpec command) {
    return given(command).checked(Option::hasFlag);
  }
}
