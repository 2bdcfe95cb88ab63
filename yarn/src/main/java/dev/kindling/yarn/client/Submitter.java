package dev.kindling.yarn.client;

import dev.kindling.core.KindlingException;
import dev.kindling.io.FileAccess;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.yarn.container.ContainerSize;
import dev.kindling.yarn.container.Launch;
import dev.kindling.yarn.container.Secrets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.yarn.api.records.ApplicationSubmissionContext;
import org.apache.hadoop.yarn.api.records.Priority;
import org.apache.hadoop.yarn.api.records.Resource;
import org.apache.hadoop.yarn.client.api.YarnClientApplication;
import org.apache.hadoop.yarn.client.util.YarnClientUtils;
import org.jspecify.annotations.Nullable;

/** Describes an application to YARN: its files, its secrets and its master's container. */
final class Submitter {
  /** The client is not built on the master, which it only names. */
  private static final String MASTER = "dev.kindling.yarn.master.ApplicationMaster";

  private final Settings settings;
  private final HadoopSite site;
  private final Configuration hadoop;
  private final UserGroupInformation user;

  Submitter(Settings settings, HadoopSite site, Configuration hadoop, UserGroupInformation user) {
    this.settings = settings;
    this.site = site;
    this.hadoop = hadoop;
    this.user = user;
  }

  /** Checks the sizes, stages the files, and leaves a new key in a folder. */
  ApplicationSubmissionContext prepare(
      YarnClientApplication application,
      long largestMachine,
      StagingFolder staging,
      Path key,
      Map<String, String> files,
      Launch.@Nullable Program program)
      throws IOException {
    Resource allowed = application.getNewApplicationResponse().getMaximumResourceCapability();
    Resource largest =
        Resource.newInstance(
            Math.min(allowed.getMemorySize(), largestMachine), allowed.getVirtualCores());
    ContainerSize master = ContainerSize.ofMaster(settings, program != null);
    ContainerSize.ofNode(settings).requireWithin(largest);
    master.requireWithin(largest);
    Map<String, String> environment = environment();
    Map<String, String> all = withUsersFiles(files);

    Launch launch =
        new Launch(
            staging.fill(site, words(Setting.YARN_JAVA_OPTIONS, "\\s+"), all),
            environment,
            staging.address(),
            largestMachine,
            program);
    Credentials credentials = user.getCredentials();
    if (UserGroupInformation.isSecurityEnabled()) {
      staging.addTokens(
          words(Setting.YARN_FILE_SYSTEMS, ","),
          YarnClientUtils.getRmPrincipal(hadoop),
          credentials);
    }
    Secrets secrets = launch.addTo(new Secrets(credentials).withNewKey(key));

    ApplicationSubmissionContext context = application.getApplicationSubmissionContext();
    context.setApplicationName(settings.get(Setting.APP_NAME));
    context.setApplicationType("KINDLING");
    context.setQueue(settings.get(Setting.YARN_QUEUE));
    // A second attempt would repeat a program's side effects, or find no client.
    context.setMaxAppAttempts(1);
    context.setAMContainerResourceRequests(
        List.of(
            org.apache.hadoop.yarn.api.records.ResourceRequest.newInstance(
                Priority.newInstance(0), "*", master.toResource(), 1)));
    context.setAMContainerSpec(launch.context(MASTER, master, secrets));
    return context;
  }

  private List<String> words(Setting<String> setting, String separator) {
    return Arrays.stream(settings.get(setting).split(separator))
        .map(String::strip)
        .filter(word -> !word.isEmpty())
        .toList();
  }

  private Map<String, String> environment() {
    Map<String, String> environment = new HashMap<>();
    environment.put("HADOOP_CONF_DIR", "{{PWD}}/" + Launch.APPLICATION + "/" + Launch.HADOOP_CONF);
    environment.put("LANG", "C.UTF-8");
    // Without Kerberos, a container would otherwise act as its node manager's user.
    environment.put("HADOOP_USER_NAME", plain(user.getShortUserName(), "The user's name"));
    String java = settings.get(Setting.YARN_JAVA_HOME);
    if (!java.isEmpty()) {
      environment.put("JAVA_HOME", plain(java, "The setting " + Setting.YARN_JAVA_HOME));
    }
    return environment;
  }

  /** YARN pastes such text into a shell script as it is. */
  private static String plain(String text, String what) {
    if (!text.matches("[\\p{L}\\p{N}_.,:+=@%/~-]+")) {
      throw new KindlingException(
          what
              + " is '"
              + text
              + "', but YARN passes it through a shell. Use only letters, digits and _.,:+=@%/~-");
    }
    return text;
  }

  private Map<String, String> withUsersFiles(Map<String, String> own) throws IOException {
    Map<String, String> all = new HashMap<>(own);
    for (String given : words(Setting.YARN_FILES, ",")) {
      String[] parts = given.split("#", 2);
      String name = FileAccess.nameOf(parts[parts.length - 1]);
      FileAccess system = FileAccess.of(parts[0]);
      FileAccess.Entry file = system.describe(system.qualify(parts[0]));
      if (file == null || file.folder()) {
        throw new KindlingException(parts[0] + " (--files) does not exist, or is not a file.");
      }
      if (all.put(plain(name, "A name in --files"), parts[0]) != null || name.equals("tmp")) {
        throw new KindlingException(
            "The name " + name + " (--files) is taken. Give another, as in " + parts[0] + "#NAME.");
      }
    }
    return all;
  }
}
