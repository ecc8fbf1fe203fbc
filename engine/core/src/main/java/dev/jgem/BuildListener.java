package dev.jgem;

/**
 * Receives the progress of a build or of maintenance. Any of the working threads may call the
 * listener, but only one does so at a time.
 */
@FunctionalInterface
public interface BuildListener {
  /**
   * Reports that {@code done} of the {@code total} units of a step are finished. Steps run one
   * after another, and their names are meant for display.
   */
  void progress(String step, long done, long total);
}
