package io.proxfit.report;

import static io.proxfit.data.schema.MessageSink.format;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One self-contained HTML page: a verdict, and then cards that flow into columns. All text is
 * escaped here.
 */
final class Page {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang='en'>
      <meta charset='utf-8'>
      <meta name='viewport' content='width=device-width, initial-scale=1'>
      <meta http-equiv='Content-Security-Policy' content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
      <link rel='icon' href='data:,'>
      """;

  private static final String STYLE =
      """
      body { font: 16px/1.45 system-ui, sans-serif; color: #222; background: #f5f6f7; margin: 0 auto; max-width: 1040px; padding: 12px; overflow-wrap: anywhere }
      h1 { font-size: 1.25rem; padding: 14px; margin: 0; background: #fff; border-left: 6px solid #009e73 }
      h1.warning { border-color: #d55e00 }
      h2 { font-size: 1.05rem; margin: 4px 0 8px }
      main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 400px), 1fr)); gap: 12px; align-items: start }
      section { background: #fff; padding: 10px; overflow-x: auto }
      section.wide { grid-column: 1 / -1 }
      svg { display: block; width: 100% }
      table { border-collapse: collapse; width: 100%; font-size: .9rem; font-variant-numeric: tabular-nums }
      th, td { padding: 3px 6px; border-bottom: 1px solid #e3e3e3; text-align: right; overflow-wrap: normal }
      th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere; min-width: 4em }
      .plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 340px), 1fr)); gap: 12px }
      h2.part { grid-column: 1 / -1; margin: 14px 0 0 }
      meter { width: min(6em, 9vw) }
      p { color: #555; font-size: .9rem; margin: 8px 0 }
      """;

  /** A table with more takes the page's whole width. */
  private static final int NARROW_COLUMNS = 5;

  private final StringBuilder html = new StringBuilder();

  /** A cell that shows a share of a whole as a bar. */
  record Bar(double share) {}

  Page(String title, String verdict, boolean good, String detail) {
    html.append(HEAD)
        .append("<title>")
        .append(Svg.escape(title))
        .append("</title>\n<style>\n")
        .append(STYLE)
        .append("</style>\n")
        .append(good ? "<h1>" : "<h1 class='warning'>")
        .append(Svg.escape(verdict))
        .append("</h1>\n<p>")
        .append(Svg.escape(detail))
        .append("</p>\n<main>\n");
  }

  void chart(Chart chart) {
    html.append("<section>").append(Svg.of(List.of(chart), 1)).append("</section>\n");
  }

  void table(String heading, String note, List<String> columns, List<? extends List<?>> rows) {
    html.append(columns.size() > NARROW_COLUMNS ? "<section class='wide'><h2>" : "<section><h2>")
        .append(Svg.escape(heading))
        .append("</h2>\n");
    end(columns, rows, note);
  }

  /** A card of the page's width: some text, plots in SVG, and a table. */
  void section(
      String heading,
      String text,
      List<String> plots,
      List<String> columns,
      List<? extends List<?>> rows) {
    html.append("<section class='wide'><h2>")
        .append(Svg.escape(heading))
        .append("</h2>\n<p>")
        .append(Svg.escape(text))
        .append("</p>\n<div class='plots'>")
        .append(String.join("", plots))
        .append("</div>\n");
    end(columns, rows, "");
  }

  /** A heading for the cards that follow. */
  void part(String heading) {
    html.append("<h2 class='part'>").append(Svg.escape(heading)).append("</h2>\n");
  }

  private void end(List<String> columns, List<? extends List<?>> rows, String note) {
    html.append("<table>\n<tr>");
    columns.forEach(column -> html.append("<th>").append(Svg.escape(column)));
    for (List<?> row : rows) {
      html.append("\n<tr>");
      row.forEach(cell -> html.append("<td>").append(cell(cell)));
    }
    html.append("\n</table>")
        .append(note.isEmpty() ? "" : "<p>" + Svg.escape(note) + "</p>")
        .append("</section>\n");
  }

  private static String cell(@Nullable Object cell) {
    if (cell instanceof Bar bar) {
      return format("<meter value='%.3f'></meter>", bar.share);
    }
    return cell instanceof Double number
        ? format("%.5g", number)
        : Svg.escape(Objects.toString(cell, "none"));
  }

  String text() {
    return html + "</main>\n</html>\n";
  }
}
