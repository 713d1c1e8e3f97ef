package io.proxfit.testing;

import java.io.StringWriter;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.WriterAppender;

/** What the estimators log as warnings. */
public final class Warnings {
  private Warnings() {}

  public static String during(Runnable work) {
    return logged("io.proxfit.ml", Level.WARN, work);
  }

  /** The same for any logger, from a level on. */
  public static String logged(String name, Level level, Runnable work) {
    StringWriter text = new StringWriter();
    Appender appender = WriterAppender.newBuilder().setName("warnings").setTarget(text).build();
    Logger logger = (Logger) LogManager.getLogger(name);
    Level before = logger.getLevel();
    appender.start();
    logger.addAppender(appender);
    logger.setAdditive(false);
    logger.setLevel(level);
    try {
      work.run();
    } finally {
      logger.removeAppender(appender);
      logger.setLevel(before);
    }
    return text.toString();
  }
}
