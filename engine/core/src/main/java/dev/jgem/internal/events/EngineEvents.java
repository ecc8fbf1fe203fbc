package dev.jgem.internal.events;

import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/** Holds the engine's logger, and says whether to create Flight Recorder events. Thread-safe. */
public final class EngineEvents {
  public static final System.Logger LOG = System.getLogger("dev.jgem");

  private static final boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private EngineEvents() {}

  /**
   * Returns whether Flight Recorder is present and initialised. Check this before creating an
   * event, because the event classes cannot be loaded without the module {@code jdk.jfr}.
   */
  public static boolean areOn() {
    return HAS_RECORDER && FlightRecorder.isInitialized();
  }

  public static void warn(String message, @Nullable Throwable cause) {
    LOG.log(System.Logger.Level.WARNING, message + ": " + cause, cause);
  }
}
