package dev.jgem.opensearch.internal;

import dev.jgem.lucene.JgemMergePolicy;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.opensearch.common.settings.Settings;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.TieredMergePolicyProvider;
import org.opensearch.index.codec.AdditionalCodecs;
import org.opensearch.index.engine.EngineFactory;
import org.opensearch.index.engine.InternalEngine;
import org.opensearch.index.mapper.Mapper;
import org.opensearch.index.mapper.ParametrizedFieldMapper;
import org.opensearch.index.shard.IndexSettingProvider;
import org.opensearch.plugins.EnginePlugin;
import org.opensearch.plugins.MapperPlugin;
import org.opensearch.plugins.Plugin;
import org.opensearch.plugins.SearchPlugin;

/**
 * Registers the field type {@code jgem_vectors}, the query {@code jgem} and the codec {@code jgem}.
 */
public final class JgemPlugin extends Plugin implements MapperPlugin, SearchPlugin, EnginePlugin {
  private static final int SEGMENTS_PER_TIER = 4;

  /**
   * The setting by which the cross-cluster replication plug-in knows that an index needs its
   * engine.
   */
  private static final String CROSS_CLUSTER_LEADER =
      "index.plugins.replication.follower.leader_index";

  @Override
  public Map<String, Mapper.TypeParser> getMappers() {
    return Map.of(
        VectorsMapper.TYPE,
        new ParametrizedFieldMapper.TypeParser((name, _) -> new VectorsMapper.Builder(name)));
  }

  @Override
  public List<QuerySpec<?>> getQueries() {
    return List.of(
        new QuerySpec<>(JgemQueryBuilder.NAME, JgemQueryBuilder::new, JgemQueryBuilder::parse));
  }

  /**
   * Only one plug-in may replace the codec service, and k-NN does, so this one adds a codec to it.
   */
  @Override
  public Optional<AdditionalCodecs> getAdditionalCodecs(IndexSettings settings) {
    return PluginCodec.isChosen(settings.getSettings())
        ? Optional.of((_, _, usual) -> Map.of(PluginCodec.SETTING, new PluginCodec(usual.get())))
        : Optional.empty();
  }

  /**
   * Each segment adds to the time of a search, so there should be fewer than by default. A
   * request's or template's own value wins.
   */
  @Override
  public Collection<IndexSettingProvider> getAdditionalIndexSettingProviders() {
    return List.of(
        new IndexSettingProvider() {
          @Override
          public Settings getAdditionalIndexSettings(
              String index, boolean isDataStream, Settings given) {
            return PluginCodec.isChosen(given)
                ? Settings.builder()
                    .put(
                        TieredMergePolicyProvider.INDEX_MERGE_POLICY_SEGMENTS_PER_TIER_SETTING
                            .getKey(),
                        SEGMENTS_PER_TIER)
                    .build()
                : Settings.EMPTY;
          }
        });
  }

  /** Gives the usual engine jgem's merge policy. An index that needs another engine keeps that. */
  @Override
  public Optional<EngineFactory> getEngineFactory(IndexSettings settings) {
    boolean needsAnotherEngine =
        settings.isRemoteSnapshot()
            || settings.isSegRepEnabledOrRemoteNode()
            || settings.isAssignedOnRemoteNode()
            || settings.getSettings().hasValue(CROSS_CLUSTER_LEADER);
    return !PluginCodec.isChosen(settings.getSettings()) || needsAnotherEngine
        ? Optional.empty()
        : Optional.of(
            config ->
                new InternalEngine(
                    config.toBuilder()
                        .mergePolicy(new JgemMergePolicy(config.getMergePolicy()))
                        .build()));
  }
}
