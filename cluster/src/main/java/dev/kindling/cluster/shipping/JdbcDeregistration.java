package dev.kindling.cluster.shipping;

import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;

/**
 * Deregisters the JDBC drivers of its own class loader. {@link DriverManager} lets a caller see
 * only the drivers that the caller's loader can, so {@link LoaderCleanup} runs a copy of this class
 * in the loader that is to go.
 */
public final class JdbcDeregistration implements AutoCloseable {
  @Override
  public void close() throws SQLException {
    // Listing the drivers initialises classes, which may register more.
    for (int pass = 0; pass < 2; pass++) {
      for (Driver driver : Collections.list(DriverManager.getDrivers())) {
        if (driver.getClass().getClassLoader() == getClass().getClassLoader()) {
          DriverManager.deregisterDriver(driver);
        }
      }
    }
  }
}
