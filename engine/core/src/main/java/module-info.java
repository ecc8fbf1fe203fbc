/**
 * An embedded multi-vector search engine. Start Java with {@code --add-modules
 * jdk.incubator.vector}; without it the engine runs without SIMD.
 */
@SuppressWarnings({
  "requires-automatic",
  "requires-transitive-automatic"
}) // Agrona names its module in its manifest.
module dev.jgem {
  requires dev.jgem.layout;
  requires transitive org.agrona;
  requires static jdk.incubator.vector;
  requires static jdk.jfr;
  requires static jdk.management;
  requires static org.jspecify;

  exports dev.jgem;
}
