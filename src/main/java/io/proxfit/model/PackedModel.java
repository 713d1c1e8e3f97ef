package io.proxfit.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.proxfit.problem.LinearModel;
import io.proxfit.storage.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * A whole model as one JSON text, whose arrays of numbers are little-endian bytes in Base64.
 *
 * @param model null if it is the posterior's
 */
record PackedModel(JsonNode card, @Nullable LinearModel model, Learnt learnt) {
  static final String FILE = "proxfit-state.json";

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .addModule(
              asBytes(
                  double[].class,
                  Double.BYTES,
                  double[]::new,
                  (array, bytes) -> bytes.asDoubleBuffer().put(array),
                  (array, bytes) -> bytes.asDoubleBuffer().get(array)))
          .addModule(
              asBytes(
                  int[].class,
                  Integer.BYTES,
                  int[]::new,
                  (array, bytes) -> bytes.asIntBuffer().put(array),
                  (array, bytes) -> bytes.asIntBuffer().get(array)))
          .build();

  private static <T> SimpleModule asBytes(
      Class<T> type,
      int each,
      IntFunction<T> make,
      BiConsumer<T, ByteBuffer> put,
      BiConsumer<T, ByteBuffer> get) {
    return new SimpleModule(type.getName())
        .addSerializer(
            type,
            new JsonSerializer<T>() {
              @Override
              public void serialize(T array, JsonGenerator out, SerializerProvider unused)
                  throws IOException {
                ByteBuffer bytes =
                    ByteBuffer.allocate(Math.multiplyExact(each, ArrayUtils.getLength(array)))
                        .order(ByteOrder.LITTLE_ENDIAN);
                put.accept(array, bytes);
                out.writeBinary(bytes.array());
              }
            })
        .addDeserializer(
            type,
            new JsonDeserializer<T>() {
              @Override
              public T deserialize(JsonParser in, DeserializationContext unused)
                  throws IOException {
                byte[] bytes = in.getBinaryValue();
                T array = make.apply(bytes.length / each);
                get.accept(array, ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
                return array;
              }
            });
  }

  static PackedModel of(StoredModel stored) {
    Learnt learnt = requireNonNull(stored.learnt());
    boolean same = stored.model().equals(learnt.posterior().model());
    return new PackedModel(
        Json.MAPPER.valueToTree(stored.card()), same ? null : stored.model(), learnt);
  }

  StoredModel with(ModelCard checked) {
    return new StoredModel(checked, requireNonNullElse(model, learnt.posterior().model()), learnt);
  }

  void write(OutputStream out) throws IOException {
    JSON.writeValue(out, this);
  }

  String text() {
    try {
      return JSON.writeValueAsString(this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static PackedModel read(InputStream in) throws IOException {
    return JSON.readValue(in, PackedModel.class);
  }

  static PackedModel read(String text) throws IOException {
    return JSON.readValue(text, PackedModel.class);
  }
}
