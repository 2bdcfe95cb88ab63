package dev.kindling.yarn.client;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Master;
import dev.kindling.settings.Settings;
import dev.kindling.yarn.container.Link;
import dev.kindling.yarn.container.Outcome;
import dev.kindling.yarn.container.Secrets;
import dev.kindling.yarn.container.Variables;
import java.io.IOException;
import java.nio.file.Path;

/** A context's way to an application master. */
public interface MasterAccess {
  /** Returns the folder of the application's key. */
  Path key();

  /** Opens a new link. */
  Link connect() throws IOException;

  /** Says why the master no longer answers. It may wait for YARN to find out. */
  String explainLoss();

  /** Says that the context has closed, and how its work went. */
  void contextClosed(Outcome outcome);

  /** Returns the master that started this JVM in cluster mode, or else submits an application. */
  static MasterAccess of(Settings settings, HadoopSite site) {
    String key = System.getenv(Variables.KEY_FOLDER);
    return key == null
        ? new ClientMode(settings, site)
        : new Parent(Master.endpoint(Variables.required(Variables.MASTER)), Path.of(key), settings);
  }

  /** The master whose child this JVM is. It sees for itself how the program ends. */
  record Parent(Endpoint address, Path key, Settings settings) implements MasterAccess {
    @Override
    public Link connect() throws IOException {
      return Link.connect(
          address, new ClusterSecurity(settings.with(Secrets.settings(address.host(), key))));
    }

    @Override
    public String explainLoss() {
      return "The application master has stopped.";
    }

    @Override
    public void contextClosed(Outcome outcome) {}
  }
}
