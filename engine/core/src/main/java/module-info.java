/**
 * An embedded multi-vector search engine, whose API starts at {@link dev.jgem.Index}. Start Java
 * with {@code --add-modules jdk.incubator.vector}. Without that option the engine cannot use SIMD,
 * and is many times slower.
 */
@SuppressWarnings({
  "module",
  "requires-automatic",
  "requires-transitive-automatic"
}) // Agrona names its module in its manifest, and the Lucene module is compiled later.
module dev.jgem {
  requires dev.jgem.layout;
  requires transitive org.agrona;
  requires static jdk.incubator.vector;
  requires static jdk.jfr;
  requires static jdk.management;
  requires static org.jspecify;

  exports dev.jgem;
  exports dev.jgem.internal.segment to
      dev.jgem.lucene;
}
