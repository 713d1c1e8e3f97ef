package io.proxfit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.Message;
import io.proxfit.option.Option;
import io.proxfit.option.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.OptionSpec;

/** The manual has no dead link, and its table of options is that of the declarations. */
class ManualTest {
  private static final Path OPTIONS = Path.of("docs/reference/options.md");

  private static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("docs"))) {
      return Stream.concat(
              Stream.of(Path.of("README.md"), Path.of("CHANGELOG.md")),
              files.filter(file -> file.toString().endsWith(".md")))
          .toList();
    }
  }

  private static List<String> found(String pattern, Path page) throws IOException {
    String prose = Files.readString(page).replaceAll("(?ms)^```.*?^```", "");
    return Pattern.compile(pattern).matcher(prose).results().map(match -> match.group(1)).toList();
  }

  @Test
  void everyLinkLeadsToAFileAndAHeadingAndEveryPageIsLinked() throws IOException {
    Set<Path> reached = new HashSet<>(List.of(Path.of("README.md")));
    for (Path page : pages()) {
      for (String link : found("]\\(([^)]+)\\)", page)) {
        String[] parts = link.split("#");
        Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]).normalize();
        assertThat(target).as("%s in %s", link, page).exists();
        reached.add(target);
        if (parts.length > 1) {
          assertThat(found("(?m)^#+ (.*)", target))
              .map(
                  heading ->
                      heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
              .as("%s in %s", link, page)
              .contains(parts[1]);
        }
      }
    }
    assertThat(reached).containsAll(pages());
  }

  @Test
  void everyFlagThatAPageNamesExists() throws IOException {
    List<String> flags =
        Main.parser().getSubcommands().values().stream()
            .flatMap(command -> command.getCommandSpec().optionsMap().keySet().stream())
            .toList();
    for (Path page : pages()) {
      assertThat(found("`(--[a-z][a-z0-9-]*)", page)).as("%s", page).isSubsetOf(flags);
    }
  }

  /** With -Dmanual=write, this brings the page up to date. */
  @Test
  void thePageOfOptionsFollowsTheDeclarations() throws IOException {
    String page = Files.readString(OPTIONS);
    StringBuilder wanted = new StringBuilder(page.substring(0, page.indexOf("\n## ")));
    for (Topic topic : Topic.all()) {
      wanted.append(
          "\n## %s\n\n| Flag | Parameter | Meaning |\n| --- | --- | --- |\n"
              .formatted(topic.title()));
      topic.options().map(ManualTest::row).forEach(wanted::append);
    }
    wanted.append(
        "\n## Flags of single commands\n\n| Flag | Commands | Meaning |\n| --- | --- | --- |\n");
    Map<List<String>, List<String>> commands = new LinkedHashMap<>();
    Main.parser()
        .getSubcommands()
        .forEach(
            (name, command) ->
                command.getCommandSpec().options().stream()
                    .filter(
                        flag ->
                            !(flag.userObject() instanceof Option<?>)
                                && !flag.usageHelp()
                                && !flag.versionHelp())
                    .forEach(
                        flag ->
                            commands
                                .computeIfAbsent(cells(flag), unseen -> new ArrayList<>())
                                .add(name)));
    commands.forEach(
        (cells, names) ->
            wanted.append(line(cells.get(0), String.join(", ", names), cells.get(1))));
    if ("write".equals(System.getProperty("manual"))) {
      Files.writeString(OPTIONS, wanted);
    }
    assertThat(OPTIONS)
        .as("Run ./mvnw test -Dtest=ManualTest -Dmanual=write")
        .hasContent(wanted.toString());
  }

  private static List<String> cells(OptionSpec flag) {
    return List.of(
        code(flag.longestName() + (flag.arity().max() > 0 ? " " + flag.paramLabel() : "")),
        String.join(" ", flag.description()));
  }

  private static String row(Option<?> option) {
    Function<Message, String> worded = text -> text.worded(key -> code(name(key, option)));
    return line(
        option.hasFlag() ? code(option.mention() + " " + option.placeholder()) : "",
        parameters(option),
        Stream.of(
                Stream.of(worded.apply(option.help())),
                Stream.ofNullable(option.range())
                    .map(range -> StringUtils.capitalize(range.words()) + "."),
                option.rules().stream()
                    .map(
                        rule ->
                            (option.hasFlag() && rule.others().stream().noneMatch(Option::hasFlag)
                                    ? "For an estimator: "
                                    : "")
                                + worded.apply(rule.statement())),
                Stream.of("Identifies a checkpoint.")
                    .filter(unused -> option.identifiesCheckpoint()))
            .flatMap(sentences -> sentences)
            .collect(Collectors.joining(" ")));
  }

  private static String parameters(Option<?> option) {
    String usual = option.parameter() == null ? null : option.estimatorName();
    return Stream.concat(
            Stream.ofNullable(usual).map(ManualTest::code),
            Stream.ofNullable(option.formulaName())
                .filter(name -> !name.equals(usual))
                .map(name -> code(name) + " in `ProxFormula`"))
        .collect(Collectors.joining("; "));
  }

  /** The flag, unless either option has none. */
  private static String name(String key, Option<?> speaker) {
    Option<?> other =
        Topic.allOptions().filter(each -> each.key().equals(key)).findFirst().orElseThrow();
    return speaker.hasFlag() && other.hasFlag() ? "--" + key : other.estimatorName();
  }

  private static String code(String text) {
    return "`" + text.strip() + "`";
  }

  private static String line(String... cells) {
    return Stream.of(cells)
        .map(cell -> cell.replace("|", "\\|"))
        .collect(Collectors.joining(" | ", "| ", " |\n"));
  }
}
