package io.proxfit.reml;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxfit.testing.CommandTest;
import io.proxfit.testing.EffectCase;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random effects against lme4, and splines against mgcv. */
class EffectReferenceTest extends CommandTest {
  @TempDir Path scratch;

  static List<EffectCase> cases() throws IOException {
    return EffectCase.in(Path.of("src/test/resources/effects"));
  }

  /** glmer maximises the likelihood itself and integrates the effects out, so it is only near. */
  @ParameterizedTest
  @MethodSource("cases")
  void theFitIsThatOfR(EffectCase expected) throws IOException {
    EffectCase.Distance distance = expected.fit(scratch);
    boolean exact = !expected.kind().equals("glmm");
    assertThat(distance.report().get("converged").asBoolean()).isTrue();
    assertThat(Math.abs(distance.variance())).isLessThan(exact ? 0.003 : 0.1);
    assertThat(Math.abs(distance.error())).isLessThan(exact ? 0.002 : 0.05);
    assertThat(Math.abs(distance.fixed())).isLessThan(exact ? 0.005 : 0.5);
    assertThat(Math.abs(distance.margin())).isLessThan(0.05);
    assertThat(Math.abs(distance.freedom())).isLessThan(0.1);
  }
}
