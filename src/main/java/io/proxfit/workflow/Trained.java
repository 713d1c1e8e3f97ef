package io.proxfit.workflow;

import io.proxfit.Message;
import io.proxfit.data.encoding.Encoding;
import io.proxfit.data.schema.LabelCoding;
import io.proxfit.model.StoredModel;
import io.proxfit.problem.LinearModel;
import io.proxfit.report.FitFindings;
import io.proxfit.selection.Analysis;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a run has made. Its rows are no longer cached.
 *
 * @param shown the coefficients as a table lists them, in the encoding of training
 * @param summary the report's figures, without its tables
 * @param warnings those of the fit and its analysis, the first of which says if it did not converge
 * @param stored null unless it was asked for; likewise {@code findings}
 */
public record Trained(
    Analysis found,
    Encoding encoding,
    LabelCoding labels,
    LinearModel shown,
    Map<String, @Nullable Object> summary,
    List<Message> warnings,
    @Nullable StoredModel stored,
    @Nullable FitFindings findings) {}
