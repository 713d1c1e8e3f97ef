package io.proxfit.data.formula;

import io.proxfit.InvalidInputException;
import io.proxfit.Message;
import io.proxfit.data.schema.RowFault;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** The words of a formula, read from left to right. */
final class Tokens {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<number>(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?(?![\\p{L}\\d_.]))"
              + "|(?<name>[\\p{L}\\p{M}\\d_.]+|`(?:[^`]|``)++`)"
              + "|(?<text>\"[^\"]*\"|'[^']*'|[“„][^“”]*[“”]|‘[^’]*’)"
              + "|%in%|%%|[<>=!]=|\\|\\||\\*\\*|[-+*/^:~(),=<>&|!−]");
  private static final Pattern SPACE = Pattern.compile("[\\s\\h\\v\\ufeff]*");

  /** A message shows this many characters on each side of the place. */
  private static final int SHOWN = 40;

  enum Kind {
    NUMBER,
    NAME,
    TEXT,
    SIGN,
    END
  }

  /** A name or a text is without its quotes. */
  record Token(Kind kind, String text, int start, int end) {}

  private final String formula;
  private final List<Token> tokens = new ArrayList<>();
  private int next;

  Tokens(String formula) {
    this.formula = formula;
    Matcher word = TOKEN.matcher(formula);
    for (int at = skip(0); at < formula.length(); at = skip(word.end())) {
      if (!word.region(at, formula.length()).lookingAt()) {
        throw fault(
            at,
            "\"'`".indexOf(formula.charAt(at)) >= 0
                ? Message.of("this quote is never closed. Close it.")
                : Message.of(
                    "this sign has no meaning. If it is part of a column's name, put the name in"
                        + " backticks."));
      }
      tokens.add(token(word));
    }
    tokens.add(new Token(Kind.END, "", formula.length(), formula.length()));
  }

  private int skip(int from) {
    Matcher space = SPACE.matcher(formula).region(from, formula.length());
    return space.lookingAt() ? space.end() : from;
  }

  private static Token token(Matcher word) {
    String text = word.group();
    Kind kind =
        word.group("number") != null
            ? Kind.NUMBER
            : word.group("text") != null
                ? Kind.TEXT
                : word.group("name") != null && !text.equals(".") ? Kind.NAME : Kind.SIGN;
    boolean quoted = kind == Kind.TEXT || text.startsWith("`");
    String bare =
        quoted ? text.substring(1, text.length() - 1) : text.replace("**", "^").replace('−', '-');
    return new Token(
        kind, kind == Kind.NAME ? bare.replace("``", "`") : bare, word.start(), word.end());
  }

  Token peek() {
    return tokens.get(next);
  }

  Token take() {
    Token token = peek();
    next += token.kind == Kind.END ? 0 : 1;
    return token;
  }

  private boolean isSign(int place, String sign) {
    return tokens.get(place).kind == Kind.SIGN && tokens.get(place).text.equals(sign);
  }

  boolean at(String sign) {
    return isSign(next, sign);
  }

  /** Whether a name comes next, and then this sign. */
  boolean atNameAnd(String sign) {
    return peek().kind == Kind.NAME && isSign(next + 1, sign);
  }

  /** Whether a bracket comes next that has a bar outside its inner ones. */
  boolean atBracketWithBar() {
    for (int place = next + 1, depth = at("(") ? 1 : 0;
        depth > 0 && place < tokens.size();
        place++) {
      if (depth == 1 && (isSign(place, "|") || isSign(place, "||"))) {
        return true;
      }
      depth += isSign(place, "(") ? 1 : isSign(place, ")") ? -1 : 0;
    }
    return false;
  }

  /** Passes the sign, if it comes next. */
  boolean accept(String sign) {
    boolean found = at(sign);
    next += found ? 1 : 0;
    return found;
  }

  /** Passes the beginning of a call of one of these functions, if it comes next. */
  boolean acceptCall(String... functions) {
    boolean found = atNameAnd("(") && List.of(functions).contains(peek().text);
    next += found ? 2 : 0;
    return found;
  }

  /** Whether a sign that crosses terms stands before a token, or comes next. */
  boolean isCrossed(Token first) {
    int before = tokens.indexOf(first) - 1;
    return Stream.of("*", ":", "/", "^", "%in%").anyMatch(sign -> at(sign) || isSign(before, sign));
  }

  void close() {
    if (!accept(")")) {
      throw unexpected("a closing bracket");
    }
  }

  /** The formula as it was written, from a token up to here. */
  String since(Token first) {
    return formula.substring(first.start, tokens.get(next - 1).end);
  }

  InvalidInputException unexpected(String wanted) {
    Token found = peek();
    if (found.kind == Kind.END) {
      return fault(found, "it ends where %s belongs. Complete it.", wanted);
    }
    boolean afterName =
        next > 0 && tokens.get(next - 1).kind == Kind.NAME && found.kind != Kind.SIGN;
    return fault(
        found,
        "%s stands where %s belongs. %s",
        RowFault.quoted(formula.substring(found.start, found.end)),
        wanted,
        afterName
            ? "Put a sign such as + before it, or put a name with spaces in backticks."
            : found.kind == Kind.TEXT ? "Put a column's name in backticks." : "Correct it.");
  }

  InvalidInputException fault(Token at, String format, Object... arguments) {
    return fault(at.start, Message.of(format, arguments));
  }

  private InvalidInputException fault(int at, Message cause) {
    String before = (at > SHOWN ? "…" : "") + formula.substring(Math.max(0, at - SHOWN), at);
    String after = StringUtils.abbreviate(formula.substring(at), "…", SHOWN);
    return new InvalidInputException(
        "{formula}, character %d: %s\n  %s\n  %s^",
        at + 1,
        cause,
        (before + after).replaceAll("[\\p{Cc}\\p{Cf}]", " "),
        " ".repeat(before.length()));
  }
}
