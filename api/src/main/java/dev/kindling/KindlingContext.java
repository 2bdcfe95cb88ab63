package dev.kindling;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorSystem;
import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.Broadcast;
import dev.kindling.core.CollectionAccumulator;
import dev.kindling.core.DoubleAccumulator;
import dev.kindling.core.KindlingException;
import dev.kindling.core.KindlingListener;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.Optional;
import dev.kindling.core.Source;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.driver.Driver;
import dev.kindling.driver.JobGroups;
import dev.kindling.io.Connector;
import dev.kindling.io.format.CsvFiles;
import dev.kindling.io.format.RowType;
import dev.kindling.io.stored.Checkpoints;
import dev.kindling.io.stored.ObjectFiles;
import dev.kindling.io.text.FileSources;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.RddVertex;
import dev.kindling.operator.Drivers;
import dev.kindling.operator.FileAdding;
import dev.kindling.operator.PartitionLayouts;
import dev.kindling.operator.Sources;
import dev.kindling.settings.Setting;
import dev.kindling.util.Casts;
import dev.kindling.util.Version;
import java.io.Closeable;
import java.io.Serializable;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The entry point: it makes RDDs, and runs their jobs on its master. Any number of threads may
 * share a context, and any number of contexts a JVM. Close it to end its threads and delete its
 * scratch files.
 */
public final class KindlingContext implements Closeable {
  private static final String CALL_SITE = "callSite.short";

  private final KindlingConf conf;
  private final Driver driver;
  private final Checkpoints checkpoints = new Checkpoints();
  private final long startTime = System.currentTimeMillis();
  private final Thread exitHook = new Thread(this::release, "kindling-exit");

  /** Starts a context with the default settings, on all of this machine's cores. */
  public KindlingContext() {
    this(new KindlingConf());
  }

  /** Starts a context on a master such as {@code local[4]}. */
  public KindlingContext(String master, String appName) {
    this(master, appName, new KindlingConf());
  }

  /** Starts a context on a master, with further settings. */
  public KindlingContext(String master, String appName, KindlingConf conf) {
    this(conf.clone().setMaster(master).setAppName(appName));
  }

  /**
   * Starts a context with an actor system of its own.
   *
   * @throws KindlingException if a setting or the master is not valid
   */
  public KindlingContext(KindlingConf conf) {
    this(null, conf.clone());
  }

  /**
   * Starts a context whose actors live in the host's system, local or clustered. It changes none of
   * that system's settings, blocks none of its dispatchers, and leaves it running when closed. With
   * a master that is not local, the actors that talk to the nodes need a system of their own, and
   * get one.
   */
  public KindlingContext(KindlingConf conf, ActorSystem<?> host) {
    this(requireNonNull(host), conf.clone());
  }

  private KindlingContext(@Nullable ActorSystem<?> host, KindlingConf conf) {
    this.driver = Drivers.start(conf.engineValues(), host);
    this.conf = conf.setMaster(master()).setAppName(appName());
    KindlingFiles.OPEN.add(driver.files());
    try {
      Arrays.stream(driver.settings().get(Setting.FILES).split(","))
          .filter(path -> !path.isBlank())
          .forEach(path -> addFile(path.strip(), true));
    } catch (RuntimeException e) {
      release();
      throw e;
    }
    try {
      Runtime.getRuntime().addShutdownHook(exitHook);
    } catch (IllegalStateException exiting) {
      // The context was made by a shutdown hook, which will have to close it.
    }
  }

  Driver driver() {
    return driver;
  }

  Checkpoints checkpoints() {
    return checkpoints;
  }

  /** Describes the call into the API that is now on this thread's stack. */
  ApiCall call() {
    CallSite site =
        CallSite.capture(
            type ->
                type == KindlingContext.class
                    || type == RangePartitioner.class
                    || RDDActions.class.isAssignableFrom(type)
                    || Connector.class.isAssignableFrom(type));
    String place = getLocalProperty(CALL_SITE);
    return new ApiCall(driver, place == null ? site : new CallSite(site.operation(), place));
  }

  /** Makes an RDD of a copy of the list, in {@link #defaultParallelism} partitions. */
  public <T extends @Nullable Object> RDD<T> parallelize(List<T> list) {
    return parallelize(list, defaultParallelism());
  }

  /** Makes an RDD of a copy of the list, cut into runs of nearly equal length. */
  public <T extends @Nullable Object> RDD<T> parallelize(List<T> list, int numSlices) {
    return new RDD<>(this, Sources.slices(call(), list, numSlices));
  }

  /** The same as {@link #parallelize(List)}. */
  public <T extends @Nullable Object> RDD<T> makeRDD(List<T> list) {
    return parallelize(list);
  }

  /** The same as {@link #parallelize(List, int)}. */
  public <T extends @Nullable Object> RDD<T> makeRDD(List<T> list, int numSlices) {
    return parallelize(list, numSlices);
  }

  /** As {@link #parallelize(List)}, for pairs. */
  public <K extends @Nullable Object, V extends @Nullable Object> PairRDD<K, V> parallelizePairs(
      List<Tuple2<K, V>> list) {
    return parallelizePairs(list, defaultParallelism());
  }

  /** As {@link #parallelize(List, int)}, for pairs. */
  public <K extends @Nullable Object, V extends @Nullable Object> PairRDD<K, V> parallelizePairs(
      List<Tuple2<K, V>> list, int numSlices) {
    return new PairRDD<>(this, Sources.slices(call(), list, numSlices));
  }

  /** As {@link #parallelize(List)}, for numbers. */
  public DoubleRDD parallelizeDoubles(List<Double> list) {
    return parallelizeDoubles(list, defaultParallelism());
  }

  /** As {@link #parallelize(List, int)}, for numbers. */
  public DoubleRDD parallelizeDoubles(List<Double> list, int numSlices) {
    return new DoubleRDD(this, Sources.slices(call(), list, numSlices));
  }

  /** Makes an RDD of the numbers from {@code start} up to, but without, {@code end}. */
  public RDD<Long> range(long start, long end) {
    return range(start, end, 1);
  }

  /**
   * Makes an RDD of the numbers from {@code start} towards {@code end} in steps, which may be
   * negative.
   */
  public RDD<Long> range(long start, long end, long step) {
    return range(start, end, step, defaultParallelism());
  }

  /** As {@link #range(long, long, long)}, in that many partitions. */
  public RDD<Long> range(long start, long end, long step, int numSlices) {
    return new RDD<>(this, Sources.range(call(), start, end, step, numSlices));
  }

  /** Makes an RDD with no partitions. */
  public <T extends @Nullable Object> RDD<T> emptyRDD() {
    return new RDD<>(this, Sources.empty(call()));
  }

  /** Makes an RDD that reads a source of your own. */
  public <P extends Serializable, T extends @Nullable Object> RDD<T> fromSource(
      Source<P, T> source) {
    return new RDD<>(this, Sources.custom(call(), source));
  }

  /** As {@link #textFile(String, int, TextOptions)}, for UTF-8 in {@link #defaultMinPartitions}. */
  public RDD<String> textFile(String path) {
    return textFile(path, defaultMinPartitions());
  }

  /** As {@link #textFile(String, int, TextOptions)}, for UTF-8. */
  public RDD<String> textFile(String path, int minPartitions) {
    return textFile(path, minPartitions, TextOptions.defaults());
  }

  /** As {@link #textFile(String, int, TextOptions)}, in {@link #defaultMinPartitions}. */
  public RDD<String> textFile(String path, TextOptions options) {
    return textFile(path, defaultMinPartitions(), options);
  }

  /**
   * Reads the lines of text files. The path is a file, a folder, a glob, or several of those
   * separated by commas. Nothing is read, and no missing file noticed, before it is needed.
   */
  public RDD<String> textFile(String path, int minPartitions, TextOptions options) {
    return new RDD<>(this, FileSources.splitting(call(), path, minPartitions, options.reader()));
  }

  /** Reads each file as one pair: its address and its text. */
  public PairRDD<String, String> wholeTextFiles(String path) {
    return wholeTextFiles(path, defaultMinPartitions());
  }

  /** As {@link #wholeTextFiles(String)}, packed into about that many partitions. */
  public PairRDD<String, String> wholeTextFiles(String path, int minPartitions) {
    return wholeTextFiles(path, minPartitions, TextOptions.defaults());
  }

  /** As {@link #wholeTextFiles(String, int)}, in any charset. */
  public PairRDD<String, String> wholeTextFiles(
      String path, int minPartitions, TextOptions options) {
    return new PairRDD<>(
        this, FileSources.wholeFiles(call(), path, minPartitions, options.decoding()));
  }

  /** As {@link #csvFile(String, CsvOptions)}, with the default options. */
  public RDD<CsvRow> csvFile(String path) {
    return csvFile(path, CsvOptions.defaults());
  }

  /**
   * Reads CSV files as rows of text by column name. The path is read as {@code textFile} reads it.
   * Each file has its own header and delimiter.
   */
  public RDD<CsvRow> csvFile(String path, CsvOptions options) {
    return csvFile(path, CsvRow.class, options);
  }

  /** As {@link #csvFile(String, Class, CsvOptions)}, with the default options. */
  public <T> RDD<T> csvFile(String path, Class<T> type) {
    return csvFile(path, type, CsvOptions.defaults());
  }

  /**
   * Reads CSV files into records, beans or maps. Each field needs a column of its name, in any case
   * and with any spaces; other columns are left out.
   */
  public <T> RDD<T> csvFile(String path, Class<T> type, CsvOptions options) {
    RowType<T> rows =
        type == CsvRow.class ? Casts.to(RowType.ofText(CsvRow::new)) : RowType.of(type);
    return new RDD<>(
        this, CsvFiles.read(call(), path, defaultMinPartitions(), options.format(), rows));
  }

  /** As {@link #jsonFile(String, Class, JsonOptions)}, with the default options. */
  public <T> RDD<T> jsonFile(String path, Class<T> type) {
    return jsonFile(path, type, JsonOptions.defaults());
  }

  /**
   * Reads JSON files into records, beans or maps. A file has one value on each line, or is one
   * array, which one task reads.
   */
  public <T> RDD<T> jsonFile(String path, Class<T> type, JsonOptions options) {
    return new RDD<>(
        this, FileSources.splitting(call(), path, defaultMinPartitions(), options.reader(type)));
  }

  /** As {@link #binaryFiles(String, int)}, in about {@link #defaultMinPartitions}. */
  public PairRDD<String, PortableDataStream> binaryFiles(String path) {
    return binaryFiles(path, defaultMinPartitions());
  }

  /** Makes a pair of each file: its address, and a handle that reads its bytes when asked. */
  public PairRDD<String, PortableDataStream> binaryFiles(String path, int minPartitions) {
    return new PairRDD<>(
        this, FileSources.packing(call(), path, minPartitions, new PortableDataStream.Lister()));
  }

  /** Reads files that are made of records of one length. */
  public RDD<byte[]> binaryRecords(String path, int recordLength) {
    if (recordLength < 1) {
      throw new IllegalArgumentException(
          "The record length must be at least 1, not " + recordLength + ".");
    }
    return new RDD<>(
        this, FileSources.splitting(call(), path, 1, new FileSources.FixedReader(recordLength)));
  }

  /**
   * Reads what {@code saveAsObjectFile} or a checkpoint wrote. It makes objects, so read only files
   * you trust.
   */
  public <T extends @Nullable Object> RDD<T> objectFile(String path) {
    return objectFile(path, defaultMinPartitions());
  }

  /** As {@link #objectFile(String)}, in at least that many partitions. */
  public <T extends @Nullable Object> RDD<T> objectFile(String path, int minPartitions) {
    return new RDD<>(
        this, FileSources.splitting(call(), path, minPartitions, new ObjectFiles.Reader<>()));
  }

  /** Makes one RDD of all the records of several, in order. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <T extends @Nullable Object> RDD<T> union(RDD<T>... rdds) {
    return new RDD<>(this, unite(Arrays.asList(rdds)));
  }

  /** As {@link #union(RDD[])}, for pairs. If all have one partitioner, so has the result. */
  @SafeVarargs
  @SuppressWarnings("varargs")
  public final <K extends @Nullable Object, V extends @Nullable Object> PairRDD<K, V> union(
      PairRDD<K, V>... rdds) {
    return new PairRDD<>(this, unite(Arrays.asList(rdds)));
  }

  /** As {@link #union(RDD[])}, for numbers. */
  public DoubleRDD union(DoubleRDD... rdds) {
    return new DoubleRDD(this, unite(Arrays.asList(rdds)));
  }

  <T> RddVertex<T> unite(List<? extends RDDActions<T>> rdds) {
    return PartitionLayouts.union(call(), rdds.stream().map(this::own).toList());
  }

  /** Returns an RDD's data set, if it is one of this context's. */
  <T> RddVertex<T> own(RDDActions<T> rdd) {
    if (rdd.context() != this) {
      throw new IllegalArgumentException(
          rdd + " belongs to another context. RDDs can be combined only within one.");
    }
    return rdd.vertex();
  }

  /** Shares a value with all tasks. Nobody may change it afterwards. */
  public <T extends @Nullable Object> Broadcast<T> broadcast(T value) {
    driver.requireOpen();
    if (value instanceof RDDActions<?>) {
      throw new IllegalArgumentException(
          "An RDD cannot be broadcast. Broadcast what its collect gives.");
    }
    return driver.resources().broadcast(value, call().site());
  }

  /** Makes an accumulator that sums longs. */
  public LongAccumulator longAccumulator() {
    return registered(new LongAccumulator(), null);
  }

  /** Makes a named accumulator that sums longs. */
  public LongAccumulator longAccumulator(String name) {
    return registered(new LongAccumulator(), name);
  }

  /** Makes an accumulator that sums doubles. */
  public DoubleAccumulator doubleAccumulator() {
    return registered(new DoubleAccumulator(), null);
  }

  /** Makes a named accumulator that sums doubles. */
  public DoubleAccumulator doubleAccumulator(String name) {
    return registered(new DoubleAccumulator(), name);
  }

  /** Makes an accumulator that gathers values. */
  public <T extends @Nullable Object> CollectionAccumulator<T> collectionAccumulator() {
    return registered(new CollectionAccumulator<>(), null);
  }

  /** Makes a named accumulator that gathers values. */
  public <T extends @Nullable Object> CollectionAccumulator<T> collectionAccumulator(String name) {
    return registered(new CollectionAccumulator<>(), name);
  }

  /** Lets tasks add to an accumulator of your own. */
  public void register(AccumulatorV2<?, ?> accumulator) {
    registered(accumulator, null);
  }

  /** Lets tasks add to an accumulator of your own, and names it. */
  public void register(AccumulatorV2<?, ?> accumulator, String name) {
    registered(accumulator, name);
  }

  private <A extends AccumulatorV2<?, ?>> A registered(A accumulator, @Nullable String name) {
    driver.resources().register(accumulator, name);
    return accumulator;
  }

  /**
   * Sets where checkpoints go: a new folder within this one, which every node must be able to
   * reach.
   */
  public void setCheckpointDir(String directory) {
    checkpoints.setFolder(directory);
  }

  /** Returns the folder that checkpoints go to. */
  public Optional<String> getCheckpointDir() {
    return Optional.ofNullable(checkpoints.folder());
  }

  /** Returns the persisted RDDs that the program still refers to, by id. */
  public Map<Integer, RDD<?>> getPersistentRDDs() {
    Map<Integer, RDD<?>> all = new TreeMap<>();
    driver
        .resources()
        .persisted()
        .forEach(vertex -> all.put(vertex.id().value(), new RDD<>(this, vertex)));
    return all;
  }

  /**
   * Sets a value for the jobs of this thread and of threads it starts, or removes it if null. Tasks
   * can read it.
   */
  public void setLocalProperty(String key, @Nullable String value) {
    driver.jobGroups().setProperty(key, value);
  }

  /** Returns a local property of this thread, or null. */
  public @Nullable String getLocalProperty(String key) {
    return driver.jobGroups().properties().get(key);
  }

  /** Describes this thread's next jobs, or stops doing so if null. */
  public void setJobDescription(@Nullable String description) {
    setLocalProperty(JobGroups.DESCRIPTION, description);
  }

  /** Puts this thread's next jobs in a group, which another thread can cancel. */
  public void setJobGroup(String groupId, @Nullable String description) {
    setLocalProperty(JobGroups.GROUP, groupId);
    setJobDescription(description);
  }

  /** The same as {@link #setJobGroup(String, String)}: a cancelled task is always interrupted. */
  public void setJobGroup(String groupId, @Nullable String description, boolean interruptOnCancel) {
    setJobGroup(groupId, description);
  }

  /** Takes this thread's next jobs out of their group. */
  public void clearJobGroup() {
    setLocalProperty(JobGroups.GROUP, null);
    setJobDescription(null);
  }

  /** Cancels a group's running jobs. Their actions throw a {@link KindlingException}. */
  public void cancelJobGroup(String groupId) {
    driver
        .jobGroups()
        .cancelGroup(groupId, "The job was cancelled with its group " + groupId + ".");
  }

  /** As {@link #cancelJobGroup(String)}, with a reason for the exception's message. */
  public void cancelJobGroup(String groupId, String reason) {
    driver
        .jobGroups()
        .cancelGroup(groupId, "The job was cancelled with its group " + groupId + ": " + reason);
  }

  /** Tags this thread's next jobs. A job may have any number of tags, none with a comma. */
  public void addJobTag(String tag) {
    driver.jobGroups().setTag(tag, true);
  }

  /** Takes a tag off this thread's next jobs. */
  public void removeJobTag(String tag) {
    driver.jobGroups().setTag(tag, false);
  }

  /** Returns the tags of this thread's next jobs. */
  public Set<String> getJobTags() {
    return JobGroups.tagsOf(driver.jobGroups().properties());
  }

  /** Takes all tags off this thread's next jobs. */
  public void clearJobTags() {
    driver.jobGroups().clearTags();
  }

  /** Cancels the running jobs that have a tag. Their actions throw a {@link KindlingException}. */
  public void cancelJobsWithTag(String tag) {
    driver.jobGroups().cancelTagged(tag, "The job was cancelled with its tag " + tag + ".");
  }

  /** As {@link #cancelJobsWithTag(String)}, with a reason for the exception's message. */
  public void cancelJobsWithTag(String tag, String reason) {
    driver
        .jobGroups()
        .cancelTagged(tag, "The job was cancelled with its tag " + tag + ": " + reason);
  }

  /** Does nothing: a cancelled task is always interrupted. */
  public void setInterruptOnCancel(boolean interruptOnCancel) {}

  /** Cancels every running job. */
  public void cancelAllJobs() {
    driver.jobGroups().cancelAll("The job was cancelled with all others.");
  }

  /** Returns what tells how far this context's jobs have come. */
  public StatusTracker statusTracker() {
    return new StatusTracker(driver.registry());
  }

  /** Names the place that this thread's next RDDs and jobs are said to come from. */
  public void setCallSite(String place) {
    setLocalProperty(CALL_SITE, place);
  }

  /** Lets this thread's next RDDs and jobs name their own file and line again. */
  public void clearCallSite() {
    setLocalProperty(CALL_SITE, null);
  }

  /**
   * Tells a listener what this context does from now on. It first hears of the executors and the
   * persisted partitions that there are. Adding it again changes nothing.
   */
  public void addListener(KindlingListener listener) {
    driver.addListener(requireNonNull(listener));
  }

  /** Stops telling a listener, also of the events that it has not heard yet. */
  public void removeListener(KindlingListener listener) {
    driver.removeListener(listener);
  }

  /** Adds a jar that tasks load classes from. */
  public void addJar(String path) {
    driver.addJar(Drivers.jar(path));
  }

  /** Returns the jar that a class came from, or nothing if it came from elsewhere. */
  public static String[] jarOfClass(Class<?> type) {
    URL address = type.getResource("/" + type.getName().replace('.', '/') + ".class");
    String jar = address == null ? "" : address.toString();
    return jar.startsWith("jar:file:")
        ? new String[] {
          Path.of(URI.create(jar.substring("jar:".length(), jar.indexOf("!/")))).toString()
        }
        : new String[0];
  }

  /** As {@link #jarOfClass}, for an object's class. */
  public static String[] jarOfObject(Object object) {
    return jarOfClass(object.getClass());
  }

  /**
   * Copies a file, as it is now, for tasks to find with {@link KindlingFiles#get}. The path is
   * local, on another file system, or an HTTP or HTTPS address. Ending it in {@code #name} renames
   * the copy. Adding a path again changes nothing.
   */
  public void addFile(String path) {
    addFile(path, false);
  }

  /** As {@link #addFile(String)}. With {@code recursive}, the path may be a folder. */
  public void addFile(String path, boolean recursive) {
    driver.requireOpen();
    FileAdding.add(driver.files(), path, recursive);
  }

  /** Returns the paths of the jars that tasks load classes from. */
  public List<String> jars() {
    return driver.jars().stream().map(Path::toString).toList();
  }

  /**
   * Returns the number of partitions for data that has no natural one: by default, one per core.
   */
  public Integer defaultParallelism() {
    return driver.defaultParallelism();
  }

  /** Returns the least number of partitions for files when none is given: one per core. */
  public Integer defaultMinPartitions() {
    return defaultParallelism();
  }

  /** Returns the master. */
  public String master() {
    return driver.settings().get(Setting.MASTER);
  }

  /** Returns the program's name. */
  public String appName() {
    return driver.settings().get(Setting.APP_NAME);
  }

  /** Returns whether tasks run in this JVM. */
  public Boolean isLocal() {
    return driver.isLocal();
  }

  /** Returns when the context started, in milliseconds since the epoch. */
  public Long startTime() {
    return startTime;
  }

  /** Returns Kindling's version. */
  public String version() {
    return Version.current();
  }

  /** Returns a copy of the values it was given, with its master and name. */
  public KindlingConf getConf() {
    return conf.clone();
  }

  /** The same as {@link #close}. */
  public void stop() {
    close();
  }

  /** The same as {@link #close}. No cluster manager is told the code. */
  public void stop(int exitCode) {
    close();
  }

  /** Cancels running jobs, ends the context's threads and nodes, and deletes its scratch files. */
  @Override
  public void close() {
    release();
    try {
      Runtime.getRuntime().removeShutdownHook(exitHook);
    } catch (IllegalStateException exiting) {
      // The hook is running, or has run.
    }
  }

  private void release() {
    KindlingFiles.OPEN.remove(driver.files());
    try (checkpoints) {
      driver.close();
    }
  }
}
