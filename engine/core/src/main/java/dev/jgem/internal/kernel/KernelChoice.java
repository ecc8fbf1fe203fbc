package dev.jgem.internal.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** Chooses between the SIMD and the scalar kernels, and logs why. */
final class KernelChoice {
  private KernelChoice() {}

  static Kernels choose() {
    System.Logger log = System.getLogger("dev.jgem");
    Optional<String> obstacle = findObstacle();
    if (obstacle.isPresent()) {
      log.log(Level.WARNING, "jgem runs without SIMD, many times slower: " + obstacle.get());
      return new ScalarKernels(/* fused= */ false);
    }
    log.log(Level.DEBUG, "jgem uses " + VectorShapes.BITS + "-bit vectors");
    return new TieredKernels();
  }

  private static Optional<String> findObstacle() {
    Optional<Module> vectors = ModuleLayer.boot().findModule("jdk.incubator.vector");
    if (vectors.isEmpty()) {
      return Optional.of("start Java with --add-modules jdk.incubator.vector");
    }
    KernelChoice.class.getModule().addReads(vectors.get());
    // Without C2 every vector is an object, and without FMA each lane goes through BigDecimal.
    String mode = System.getProperty("java.vm.info", "");
    if (mode.contains("interpreted mode")
        || mode.contains("emulated-client")
        || !option("TieredStopAtLevel", "4").equals("4")) {
      return Optional.of("the C2 compiler is switched off");
    }
    if (option("UseFMA", "true").equals("false")) {
      return Optional.of("the processor has no fused multiply-add");
    }
    if (VectorShapes.BITS < 128) {
      return Optional.of("the processor has no vectors of 128 bits");
    }
    return Optional.empty();
  }

  /**
   * Returns the value of a HotSpot flag, or {@code assumed} if the JVM does not report the flag.
   */
  private static String option(String name, String assumed) {
    if (ModuleLayer.boot().findModule("jdk.management").isEmpty()) {
      return assumed;
    }
    try {
      HotSpotDiagnosticMXBean bean =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return bean == null ? assumed : bean.getVMOption(name).getValue();
    } catch (IllegalArgumentException unknownFlag) {
      return assumed;
    }
  }
}
