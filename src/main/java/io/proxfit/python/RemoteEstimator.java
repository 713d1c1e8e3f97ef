package io.proxfit.python;

import com.fasterxml.jackson.databind.node.TextNode;
import io.proxfit.InvalidInputException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.collections4.map.PassiveExpiringMap;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * An estimator as the Python package reaches it over Spark Connect, which can only set plain
 * parameters, get one model from a fit, and read a fixed list of that model's attributes.
 *
 * <p>So a {@link Call} arrives in the parameter {@code request}. Its reply is left in the session's
 * settings, under the random key in the parameter {@code ticket}. Where it has more than one model,
 * each further fit with that ticket and no request returns the next. A subclass for each estimator
 * is generated.
 */
public abstract class RemoteEstimator<M extends Model<M>> extends Estimator<M>
    implements MLWritable {
  private static final long serialVersionUID = 1L;
  private static final String REQUEST = "request";
  private static final String TICKET = "ticket";

  /** These hold objects, and travel as the names of their classes. */
  private static final Set<String> BY_CLASS = Set.of("customLoss", "customPenalty");

  /** A client asks for its models at once, so only one that has died leaves any to expire. */
  private static final Map<String, Queue<Model<?>>> WAITING =
      Collections.synchronizedMap(new PassiveExpiringMap<>(1, TimeUnit.HOURS));

  private final Estimator<M> blank;

  RemoteEstimator(Estimator<M> blank) {
    this.blank = blank;
  }

  @Override
  public String uid() {
    return blank.uid();
  }

  @Override
  public Param<?>[] params() {
    return Stream.concat(
            Arrays.stream(blank.params()).filter(param -> !BY_CLASS.contains(param.name())),
            Stream.concat(byClass().stream(), Stream.of(REQUEST, TICKET))
                .map(name -> new Param<String>(uid(), name, name)))
        .toArray(Param<?>[]::new);
  }

  @Override
  @SuppressWarnings("unchecked") // A ticket belongs to one estimator, and so to one kind of model.
  public M fit(Dataset<?> data) {
    String ticket = text(TICKET);
    if (isSet(getParam(REQUEST))) {
      Call call = Call.run(estimator(), data, text(REQUEST));
      data.sparkSession().conf().set(ticket, call.reply());
      WAITING.put(ticket, new ArrayDeque<>(call.models()));
    }
    Queue<Model<?>> models = WAITING.get(ticket);
    if (models == null) {
      throw new InvalidInputException(
          "The server no longer holds the models of %s. Fit again.", uid());
    }
    M next = (M) models.remove();
    if (models.isEmpty()) {
      WAITING.remove(ticket);
    }
    return next;
  }

  private List<String> byClass() {
    return BY_CLASS.stream().filter(blank::hasParam).toList();
  }

  private String text(String name) {
    return (String) getOrDefault(getParam(name));
  }

  /** Proxfit's estimator with this one's parameters. */
  private Estimator<M> estimator() {
    Estimator<M> estimator = copyValues(blank.copy(ParamMap.empty()), ParamMap.empty());
    for (String name : byClass()) {
      Param<Object> param = estimator.getParam(name);
      if (isSet(param)) {
        estimator.set(param, param.jsonDecode(TextNode.valueOf(text(name)).toString()));
      }
    }
    return estimator;
  }

  final Estimator<M> takeParams(Estimator<M> saved) {
    saved.copyValues(this, ParamMap.empty());
    for (String name : byClass()) {
      Param<Object> param = getParam(name);
      if (isSet(param)) {
        set(param, getOrDefault(param).getClass().getName());
      }
    }
    return this;
  }

  /** Saves Proxfit's estimator, so that the folder is the same with and without Connect. */
  @Override
  public MLWriter write() {
    return ((MLWritable) estimator()).write();
  }

  @Override
  public void save(String path) throws IOException {
    write().save(path);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return estimator().transformSchema(schema);
  }

  @Override
  public Estimator<M> copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
