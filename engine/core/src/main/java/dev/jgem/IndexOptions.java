package dev.jgem;

import dev.jgem.internal.graph.GraphSettings;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.RangeChecks;
import dev.jgem.internal.validation.VectorValidator;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Options for building an index, which also govern later retraining. The defaults adapt to the size
 * of the corpus. The symbols k1, k2, M and r are those of the GEM paper. Immutable.
 */
public final class IndexOptions {
  private static final int MAX_CENTROIDS = 1 << 22;
  private static final int MAX_CLUSTERS = 1 << 16;

  final Metric metric;
  final Storage storage;
  final GraphKind graph;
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
    graph = builder.graph;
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

  /** Returns the default options: cosine similarity, float16 storage, and a build on all cores. */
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

  /** Returns how vectors are stored. */
  public Storage storage() {
    return storage;
  }

  /** Returns which graph the index gets. */
  public GraphKind graph() {
    return graph;
  }

  /** Returns the number of threads that a build uses. */
  public int threads() {
    return threads;
  }

  /** Returns the seed of every random choice. */
  public long seed() {
    return seed;
  }

  /** Returns the number of centroids (k1), or 0 if the build derives it from the corpus's size. */
  public int centroids() {
    return centroids;
  }

  /** Returns the number of clusters (k2), or 0 if the build derives it from k1. */
  public int clusters() {
    return clusters;
  }

  /** Returns the number of links that a new document makes in the graph (M). */
  public int degree() {
    return degree;
  }

  /** Returns the number of candidates kept in the search for a new document's neighbours. */
  public int efConstruction() {
    return efConstruction;
  }

  /** Returns the number of clusters that a document joins (r), or 0 if it is learned. */
  public int clustersPerDocument() {
    return clustersPerDocument;
  }

  /** Returns the listener for the build's progress. */
  public BuildListener listener() {
    return listener;
  }

  /** Returns the shared codebook, if one was set. */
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
    MetadataValidator.encode(document.id(), document.metadata());
  }

  /** Describes the options for display. The format may change between releases. */
  @Override
  public String toString() {
    return new StringJoiner(", ", "IndexOptions[", "]")
        .add("metric=" + metric)
        .add("storage=" + storage)
        .add("graph=" + graph)
        .add("threads=" + threads)
        .add("seed=" + seed)
        .add("centroids=" + (centroids == 0 ? "auto" : centroids))
        .add("clusters=" + (clusters == 0 ? "auto" : clusters))
        .add("degree=" + degree)
        .add("efConstruction=" + efConstruction)
        .add("clustersPerDocument=" + (clustersPerDocument == 0 ? "auto" : clustersPerDocument))
        .add("sharedCodebook=" + (codebook != null))
        .toString();
  }

  /**
   * Builds {@link IndexOptions}. A setter throws {@link InvalidInputException} for a value that is
   * out of range. Not thread-safe.
   */
  public static final class Builder {
    private Metric metric = Metric.COSINE;
    private Storage storage = Storage.F16;
    private GraphKind graph = GraphKind.FAST;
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

    /** Sets how vectors are compared. Default: {@link Metric#COSINE}. */
    public Builder metric(Metric metric) {
      this.metric = Objects.requireNonNull(metric, "metric");
      return this;
    }

    /** Sets how vectors are stored. Default: {@link Storage#F16}. */
    public Builder storage(Storage storage) {
      this.storage = Objects.requireNonNull(storage, "storage");
      return this;
    }

    /** Sets which graph the index gets, if any. Default: {@link GraphKind#FAST}. */
    public Builder graph(GraphKind graph) {
      this.graph = Objects.requireNonNull(graph, "graph");
      return this;
    }

    /**
     * Sets the number of threads that a build uses, from 1 to 1,024. The resulting index does not
     * depend on this number. Default: the number of cores.
     */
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
     * Sets the number of centroids in the codebook (k1), from 1 to 4,194,304. A build uses at most
     * one centroid for each token. Setting this option makes the build train even a small index.
     * Default: 16 times the square root of the number of tokens, rounded down to a power of two.
     */
    public Builder centroids(int centroids) {
      this.centroids = RangeChecks.within("centroids (k1)", centroids, 1, MAX_CENTROIDS);
      return this;
    }

    /**
     * Sets the number of clusters into which the centroids are grouped (k2), from 1 to 65,536. A
     * build uses at most k1 clusters. Default: k1 / 32.
     */
    public Builder clusters(int clusters) {
      this.clusters = RangeChecks.within("clusters (k2)", clusters, 1, MAX_CLUSTERS);
      return this;
    }

    /**
     * Sets the number of links that a new document makes in the graph (M), from 2 to 256. Default:
     * 24.
     */
    public Builder degree(int degree) {
      this.degree = RangeChecks.within("degree (M)", degree, 2, 256);
      return this;
    }

    /**
     * Sets the number of candidates kept in the search for a new document's neighbours, from 1 to
     * 65,536. Default: 80.
     */
    public Builder efConstruction(int efConstruction) {
      this.efConstruction = RangeChecks.within("ef construction", efConstruction, 1, 65_536);
      return this;
    }

    /**
     * Sets the number of clusters that a document joins (r), from 1 to 10. Default: learned for
     * each document.
     */
    public Builder clustersPerDocument(int clustersPerDocument) {
      this.clustersPerDocument =
          RangeChecks.within("clusters per document (r)", clustersPerDocument, 1, 10);
      return this;
    }

    /** Sets the listener for the build's progress. Default: none. */
    public Builder listener(BuildListener listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Sets the options with which the finished index is opened for writing. They are not stored
     * with the index. Default: {@link WriteOptions#defaults}.
     */
    public Builder writeOptions(WriteOptions options) {
      writing = Objects.requireNonNull(options, "options");
      return this;
    }

    /**
     * Sets a codebook that was trained for several {@link Shards}. Its numbers of centroids and
     * clusters override {@link #centroids} and {@link #clusters}. Default: the build trains a
     * codebook of its own.
     */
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
