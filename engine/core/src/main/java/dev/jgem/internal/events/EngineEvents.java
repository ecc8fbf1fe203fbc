package dev.jgem.internal.events;

import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/** Where the engine tells what it does. */
public final class EngineEvents {
  public static final System.Logger LOG = System.getLogger("dev.jgem");

  private static final boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private EngineEvents() {}

  /** Whether an event's class may be loaded, and anything may be recording. */
  public static boolean areOn() {
    return HAS_RECORDER && FlightRecorder.isInitialized();
  }

  public static void warn(String message, @Nullable Throwable cause) {
    LOG.log(System.Logger.Level.WARNING, message + ": " + cause, cause);
  }
}
