package dev.kindling.hadoop;

import java.io.File;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Starts HDFS on loopback. */
final class LocalHdfs {
  private LocalHdfs() {}

  static MiniDFSCluster start(Configuration conf, File folder) throws IOException {
    conf.set("hadoop.tmp.dir", folder.toString());
    List.of("rpc", "servicerpc", "http")
        .forEach(server -> conf.set("dfs.namenode." + server + "-bind-host", "127.0.0.1"));
    return new MiniDFSCluster.Builder(conf, folder).build();
  }
}
