package dev.jgem.opensearch.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.codec.AdditionalCodecs;
import org.opensearch.index.mapper.Mapper;
import org.opensearch.index.mapper.ParametrizedFieldMapper;
import org.opensearch.plugins.EnginePlugin;
import org.opensearch.plugins.MapperPlugin;
import org.opensearch.plugins.Plugin;
import org.opensearch.plugins.SearchPlugin;

/**
 * Registers the field type {@code jgem_vectors}, the query {@code jgem} and the codec {@code jgem}.
 */
public final class JgemPlugin extends Plugin implements MapperPlugin, SearchPlugin, EnginePlugin {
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
}
