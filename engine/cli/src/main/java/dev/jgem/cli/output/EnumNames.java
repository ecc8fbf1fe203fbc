package dev.jgem.cli.output;

import dev.jgem.Effort;
import dev.jgem.GraphKind;
import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.RunWriter;
import java.util.EnumSet;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** Spells the API's enums in lower case, in options, in errors about them and in output. */
public final class EnumNames {
  private EnumNames() {}

  public static void register(CommandLine parser) {
    register(parser, Effort.class);
    register(parser, Metric.class);
    register(parser, ReadOptions.Rows.class);
    register(parser, Storage.class);
    register(parser, GraphKind.class);
    register(parser, Strategy.class);
    register(parser, RunWriter.Format.class);
  }

  private static <E extends Enum<E>> void register(CommandLine parser, Class<E> type) {
    parser.registerConverter(type, text -> parse(EnumSet.allOf(type), text));
  }

  public static String name(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }

  private static <E extends Enum<E>> E parse(EnumSet<E> choices, String text) {
    for (E choice : choices) {
      if (choice.name().equalsIgnoreCase(text)) {
        return choice;
      }
    }
    String names = choices.stream().map(EnumNames::name).collect(Collectors.joining(", "));
    throw new TypeConversionException("'" + text + "' is not one of " + names);
  }
}
