package io.proxfit.testing;

import io.proxfit.cluster.Jobs;
import org.apache.spark.SparkConf;
import org.apache.spark.util.CallSite;
import org.junit.jupiter.api.BeforeEach;

/** For tests of the command, which passes messages by reference unless it is on a cluster. */
public abstract class CommandTest extends SparkTest {
  @Override
  public SparkConf conf() {
    return super.conf().set(Jobs.BY_REFERENCE, "true");
  }

  /** Spark would otherwise walk JUnit's deep stack for each RDD and job. */
  @BeforeEach
  protected void nameTheCallSite() {
    sc().setCallSite(new CallSite("test", "test"));
  }
}
