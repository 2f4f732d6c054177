package dev.pawl.migration;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How to migrate. Each property is the {@code migrations.*} key of the same name, and its setter throws
 * {@link IllegalArgumentException} for a value that can never be right.
 */
public class Settings {

    /** The history table's name unless another is set. */
    public static final String DEFAULT_TABLE = "schema_migrations";

    /** The longest name that every supported database keeps whole. */
    private static final int MAX_NAME_BYTES = 63;

    /** Spring resource locations to search, with their subfolders. Supports "optional:" and "{vendor}". */
    private List<String> locations = List.of("classpath:db/migration");

    private boolean locationsConfigured;

    /** Name of the history table. */
    private String table = DEFAULT_TABLE;

    /** Schema of the history table and default schema of the scripts, created if absent. Defaults to the pool's. */
    private @Nullable String schema;

    /** Version at which to stop. Defaults to the latest. */
    private @Nullable String target;

    /** Oldest version from which a database may be upgraded. */
    private @Nullable String minVersion;

    /** Whether to start on a database that is ahead of the application. */
    private boolean allowNewer;

    /** Whether to apply a late file, whose version is lower than the database's. */
    private boolean outOfOrder;

    /** Whether to require NNN_name.sql, no gaps, an Up marker, and applied files unchanged even in comments. */
    private boolean strict;

    /** Encoding of files that have no byte order mark. */
    private Charset encoding = StandardCharsets.UTF_8;

    /** Values for the placeholders in scripts. */
    private final Map<String, String> placeholders = new LinkedHashMap<>();

    /** JDBC URL to migrate through, such as a direct one past a pooler. Defaults to the DataSource's. */
    private @Nullable String url;

    /** Account to migrate with. Defaults to the DataSource's. */
    private @Nullable String username;

    /** Password of that account. Defaults to the DataSource's. */
    private @Nullable String password;

    /** How long to wait for another migrator, or for a busy table. */
    private Duration lockWait = Duration.ofMinutes(10);

    /** How long DDL may queue for a table before it steps back and retries. 0 leaves the database's own timeout. */
    private Duration ddlLockTimeout = Duration.ofSeconds(2);

    private final Backup backup = new Backup();

    private final Baseline baseline = new Baseline();

    public List<String> getLocations() {
        return locations;
    }

    public void setLocations(List<String> locations) {
        if (locations.isEmpty() || locations.stream().anyMatch(String::isBlank)) {
            throw new IllegalArgumentException("migrations.locations needs a location, such as classpath:db/migration");
        }
        this.locations = List.copyOf(locations);
        this.locationsConfigured = true;
    }

    /** Whether the locations were set. The default one may be missing; a configured one may not. */
    public boolean hasConfiguredLocations() {
        return locationsConfigured;
    }

    public String getTable() {
        return table;
    }

    public void setTable(String table) {
        this.table = checkedName("table", table);
    }

    public @Nullable String getSchema() {
        return schema;
    }

    public void setSchema(@Nullable String schema) {
        this.schema = schema == null || schema.isEmpty() ? null : checkedName("schema", schema);
    }

    public @Nullable String getTarget() {
        return target;
    }

    public void setTarget(@Nullable String target) {
        this.target = "latest".equalsIgnoreCase(target) ? null : checkedVersion(target);
    }

    public @Nullable String getMinVersion() {
        return minVersion;
    }

    public void setMinVersion(@Nullable String minVersion) {
        this.minVersion = checkedVersion(minVersion);
    }

    public boolean isAllowNewer() {
        return allowNewer;
    }

    public void setAllowNewer(boolean allowNewer) {
        this.allowNewer = allowNewer;
    }

    public boolean isOutOfOrder() {
        return outOfOrder;
    }

    public void setOutOfOrder(boolean outOfOrder) {
        this.outOfOrder = outOfOrder;
    }

    public boolean isStrict() {
        return strict;
    }

    public void setStrict(boolean strict) {
        this.strict = strict;
    }

    public Charset getEncoding() {
        return encoding;
    }

    public void setEncoding(Charset encoding) {
        this.encoding = encoding;
    }

    public Map<String, String> getPlaceholders() {
        return placeholders;
    }

    public @Nullable String getUrl() {
        return url;
    }

    public void setUrl(@Nullable String url) {
        this.url = url == null || url.isBlank() ? null : url;
    }

    public @Nullable String getUsername() {
        return username;
    }

    public void setUsername(@Nullable String username) {
        this.username = username == null || username.isBlank() ? null : username;
    }

    public @Nullable String getPassword() {
        return password;
    }

    public void setPassword(@Nullable String password) {
        this.password = password;
    }

    public Duration getLockWait() {
        return lockWait;
    }

    public void setLockWait(Duration lockWait) {
        this.lockWait = checkedDuration("lock-wait", lockWait);
    }

    public Duration getDdlLockTimeout() {
        return ddlLockTimeout;
    }

    public void setDdlLockTimeout(Duration ddlLockTimeout) {
        this.ddlLockTimeout = checkedDuration("ddl-lock-timeout", ddlLockTimeout);
    }

    public Backup getBackup() {
        return backup;
    }

    public Baseline getBaseline() {
        return baseline;
    }

    private static String checkedName(String key, String name) {
        if (name.isBlank() || name.getBytes(StandardCharsets.UTF_8).length > MAX_NAME_BYTES) {
            throw new IllegalArgumentException("migrations." + key + " must be a name of 1 to 63 bytes");
        }
        return name;
    }

    private static @Nullable String checkedVersion(@Nullable String version) {
        return version == null || version.isBlank() ? null : Version.of(version).toString();
    }

    private static Duration checkedDuration(String key, Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("migrations." + key + " must not be negative");
        }
        return duration;
    }

    /** The {@code migrations.backup.*} keys. */
    public static final class Backup {

        /** Whether to back up before migrating. */
        private boolean enabled = true;

        /** Folder for SQLite backups. Defaults to the database file's path followed by ".backups". */
        private @Nullable String directory;

        /** How many schema versions to keep SQLite backups of. */
        private int keep = 5;

        /** Whether to put a SQLite database back as it was before a run that fails. */
        private boolean restoreOnFailure;

        /** Backup file that the restore mode restores. Defaults to the one from before the last upgrade. */
        private @Nullable String restoreFrom;

        /** Program and arguments that back up a server database. No shell is involved. */
        private List<String> command = List.of();

        public boolean isEnabled() {
            return enabled;
        }

        public void setEnabled(boolean enabled) {
            this.enabled = enabled;
        }

        public @Nullable String getDirectory() {
            return directory;
        }

        public void setDirectory(@Nullable String directory) {
            this.directory = directory == null || directory.isBlank() ? null : directory;
        }

        public int getKeep() {
            return keep;
        }

        public void setKeep(int keep) {
            if (keep < 1) {
                throw new IllegalArgumentException(
                        "migrations.backup.keep must be at least 1; migrations.backup.enabled=false turns backups off");
            }
            this.keep = keep;
        }

        public boolean isRestoreOnFailure() {
            return restoreOnFailure;
        }

        public void setRestoreOnFailure(boolean restoreOnFailure) {
            this.restoreOnFailure = restoreOnFailure;
        }

        public @Nullable String getRestoreFrom() {
            return restoreFrom;
        }

        public void setRestoreFrom(@Nullable String restoreFrom) {
            this.restoreFrom = restoreFrom == null || restoreFrom.isBlank() ? null : restoreFrom;
        }

        public List<String> getCommand() {
            return command;
        }

        public void setCommand(List<String> command) {
            this.command = List.copyOf(command);
        }
    }

    /** The {@code migrations.baseline.*} keys, which apply to a database that has tables but no history. */
    public static final class Baseline {

        /** Version at which a database with tables but no history stands. */
        private @Nullable String version;

        public @Nullable String getVersion() {
            return version;
        }

        public void setVersion(@Nullable String version) {
            this.version = checkedVersion(version);
        }
    }
}
