package dev.jgem;

import dev.jgem.internal.graph.GraphSettings;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.RangeChecks;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How to build an index, and to retrain it later. Immutable. The defaults suit any corpus. */
public final class IndexOptions {
  private static final int MAX_CENTROIDS = 1 << 22;
  private static final int MAX_CLUSTERS = 1 << 16;

  final Metric metric;
  final Storage storage;
  final int threads;
  final long seed;
  final int centroids;
  final int clusters;
  final int degree;
  final int efConstruction;
  final int clustersPerDocument;
  final BuildListener listener;
  final WriteOptions writing;
  final @Nullable SharedCodebook codebook;

  private IndexOptions(Builder builder) {
    metric = builder.metric;
    storage = builder.storage;
    threads = builder.threads;
    seed = builder.seed;
    codebook = builder.codebook;
    centroids = codebook == null ? builder.centroids : codebook.layout().centroids();
    clusters = builder.clusters;
    degree = builder.degree;
    efConstruction = builder.efConstruction;
    clustersPerDocument = builder.clustersPerDocument;
    listener = builder.listener;
    writing = builder.writing;
  }

  /** Returns the options for cosine similarity, float16 storage and all cores. */
  public static IndexOptions defaults() {
    return builder().build();
  }

  /** Returns a builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns how vectors are compared. */
  public Metric metric() {
    return metric;
  }

  /** Returns how vectors are kept. */
  public Storage storage() {
    return storage;
  }

  /** Returns the threads that build. */
  public int threads() {
    return threads;
  }

  /** Returns the seed of every random choice. */
  public long seed() {
    return seed;
  }

  /** Returns k1, or 0 if it follows the corpus. */
  public int centroids() {
    return centroids;
  }

  /** Returns k2, or 0 if it follows k1. */
  public int clusters() {
    return clusters;
  }

  /** Returns M. */
  public int degree() {
    return degree;
  }

  /** Returns the width of the search for a new document's neighbours. */
  public int efConstruction() {
    return efConstruction;
  }

  /** Returns r, or 0 if it is learned. */
  public int clustersPerDocument() {
    return clustersPerDocument;
  }

  /** Returns who hears of the build's progress. */
  public BuildListener listener() {
    return listener;
  }

  /** Returns the codebook that was given, if any. */
  public Optional<SharedCodebook> codebook() {
    return Optional.ofNullable(codebook);
  }

  /**
   * Checks a document without adding it.
   *
   * @throws InvalidInputException if an index with these options and dimensions would refuse it
   */
  public void validate(Document document, int dimensions) {
    DocumentIds.validate(document.id());
    VectorValidator.forDocuments(dimensions, metric, storage)
        .check(document.vectors(), document.id());
    MetadataValidator.encode(document);
  }

  /** Collects options. A value out of range throws {@link InvalidInputException}. */
  public static final class Builder {
    private Metric metric = Metric.COSINE;
    private Storage storage = Storage.F16;
    private int threads = Runtime.getRuntime().availableProcessors();
    private long seed;
    private int centroids;
    private int clusters;
    private int degree = 24;
    private int efConstruction = GraphSettings.DEFAULT_EF;
    private int clustersPerDocument;
    private BuildListener listener = (step, done, total) -> {};

    private WriteOptions writing = WriteOptions.defaults();

    private @Nullable SharedCodebook codebook;

    private Builder() {}

    /** Sets how vectors are compared. Default: cosine. */
    public Builder metric(Metric metric) {
      this.metric = Objects.requireNonNull(metric, "metric");
      return this;
    }

    /** Sets how vectors are kept. Default: float16. */
    public Builder storage(Storage storage) {
      this.storage = Objects.requireNonNull(storage, "storage");
      return this;
    }

    /** Sets the threads that build. Their number does not change the index. Default: all cores. */
    public Builder threads(int threads) {
      this.threads = RangeChecks.within("threads", threads, 1, RangeChecks.MAX_THREADS);
      return this;
    }

    /** Seeds every random choice of the build. Default: 0. */
    public Builder seed(long seed) {
      this.seed = seed;
      return this;
    }

    /**
     * Sets the size of the codebook, the paper's k1, and so trains even a small index. It is cut to
     * the number of tokens. Default: the power of two at or below 16 times the root of that number.
     */
    public Builder centroids(int centroids) {
      this.centroids = RangeChecks.within("centroids (k1)", centroids, 1, MAX_CENTROIDS);
      return this;
    }

    /** Sets the number of clusters, the paper's k2. It is cut to k1. Default: k1 / 32. */
    public Builder clusters(int clusters) {
      this.clusters = RangeChecks.within("clusters (k2)", clusters, 1, MAX_CLUSTERS);
      return this;
    }

    /** Sets the links that a new document makes in the graph, the paper's M. Default: 24. */
    public Builder degree(int degree) {
      this.degree = RangeChecks.within("degree (M)", degree, 2, 256);
      return this;
    }

    /** Sets the width of the search for a new document's neighbours. Default: 80. */
    public Builder efConstruction(int efConstruction) {
      this.efConstruction = RangeChecks.within("ef construction", efConstruction, 1, 65_536);
      return this;
    }

    /** Fixes the clusters that a document joins, the paper's r. Default: learned for each one. */
    public Builder clustersPerDocument(int clustersPerDocument) {
      this.clustersPerDocument =
          RangeChecks.within("clusters per document (r)", clustersPerDocument, 1, 10);
      return this;
    }

    /** Sets who hears of the build's progress. */
    public Builder listener(BuildListener listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** Sets how the index is kept up when the build has opened it. They are not stored with it. */
    public Builder writeOptions(WriteOptions options) {
      writing = Objects.requireNonNull(options, "options");
      return this;
    }

    /** Takes a codebook that was trained for several {@link Shards}, whose k1 and k2 then hold. */
    public Builder codebook(SharedCodebook codebook) {
      this.codebook = Objects.requireNonNull(codebook, "codebook");
      return this;
    }

    /** Returns the options. */
    public IndexOptions build() {
      return new IndexOptions(this);
    }
  }
}
