/** The on-disk format of a jgem index. Internal to jgem. */
@SuppressWarnings("module") // The modules that it exports to are compiled after this one.
module dev.jgem.layout {
  requires static org.jspecify;

  exports dev.jgem.layout to
      dev.jgem,
      dev.jgem.capacity,
      dev.jgem.lucene;
  exports dev.jgem.layout.records to
      dev.jgem,
      dev.jgem.capacity;
}
