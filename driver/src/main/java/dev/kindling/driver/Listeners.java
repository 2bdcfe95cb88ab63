package dev.kindling.driver;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.core.KindlingListener;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Makes the listeners that settings ask for. */
final class Listeners {
  private static final String WEB_PAGE = "dev.kindling.ui.server.WebPage";
  private static final String REPORT = "dev.kindling.ui.server.ReportFile";

  private Listeners() {}

  static List<KindlingListener> named(Settings settings, ClassLoader loader) {
    List<KindlingListener> listeners = new ArrayList<>();
    Arrays.stream(settings.get(Setting.LISTENERS).split(","))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .distinct()
        .forEach(name -> listeners.add(make(name, loader)));
    if (!settings.get(Setting.UI_REPORT).isEmpty()) {
      listeners.add(monitor(REPORT, Setting.UI_REPORT, settings, loader));
    }
    // Last, so that no other's failure leaves its port open.
    if (settings.get(Setting.UI_ENABLED)) {
      listeners.add(monitor(WEB_PAGE, Setting.UI_ENABLED, settings, loader));
    }
    return listeners;
  }

  private static KindlingListener make(String name, ClassLoader loader) {
    String problem = "The setting " + Setting.LISTENERS + " names " + name;
    try {
      return Class.forName(name, false, loader)
          .asSubclass(KindlingListener.class)
          .getConstructor()
          .newInstance();
    } catch (ClassNotFoundException e) {
      throw new KindlingException(problem + ", which is not on the class path.", e);
    } catch (InvocationTargetException e) {
      throw new KindlingException(
          problem + ", whose constructor threw " + e.getCause(), e.getCause());
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw new KindlingException(
          problem
              + ", which must be a public KindlingListener with a public constructor that takes no"
              + " arguments.",
          e);
    }
  }

  private static KindlingListener monitor(
      String type, Setting<?> askedBy, Settings settings, ClassLoader loader) {
    try {
      return (KindlingListener)
          Class.forName(type, false, loader)
              .getMethod("forContext", Settings.class)
              .invoke(null, settings);
    } catch (InvocationTargetException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    } catch (ReflectiveOperationException e) {
      throw new KindlingException(
          "The setting "
              + askedBy
              + " needs the artifact dev.kindling:kindling-ui on the class path.",
          e);
    }
  }
}
