package dev.pawl.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.sql.SQLException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Where a DataSource connects and as whom. Whatever cannot be found out is empty. */
public record Login(String url, String user, String password) {

    /** JDBC has no way to ask, but pools and drivers' DataSources agree on the names of their getters. */
    public static Login of(DataSource dataSource) {
        DataSource target = innermost(dataSource);
        String url = urlOf(dataSource);
        return new Login(url, property(target, "getUsername", "getUser"), property(target, "getPassword")).withUrl(url);
    }

    public static String urlOf(DataSource dataSource) {
        return property(innermost(dataSource), "getJdbcUrl", "getUrl", "getURL");
    }

    /** Whether the DataSource is known to hand out more than one connection. */
    public static boolean hasSeveralConnections(DataSource dataSource) {
        DataSource target = innermost(dataSource);
        String size = property(target, "getMaximumPoolSize", "getMaxTotal", "getMaxActive");
        return size.isEmpty()
                ? !(target instanceof SingleConnectionDataSource)
                        && !urlOf(target).isEmpty()
                : !size.equals("1");
    }

    private static DataSource innermost(DataSource dataSource) {
        if (dataSource instanceof DelegatingDataSource wrapper && wrapper.getTargetDataSource() != null) {
            return innermost(wrapper.getTargetDataSource());
        }
        try {
            // A proxy that is true to JDBC gives up the pool behind it.
            return Objects.requireNonNullElse(dataSource.unwrap(DataSource.class), dataSource);
        } catch (SQLException | RuntimeException cannotTell) {
            return dataSource;
        }
    }

    private static String property(DataSource dataSource, String... getters) {
        for (String getter : getters) {
            try {
                Object value = dataSource.getClass().getMethod(getter).invoke(dataSource);
                if (value != null) {
                    return value.toString();
                }
            } catch (ReflectiveOperationException ignored) {
                // The next name may be the one.
            }
        }
        return "";
    }

    /** The same account at another URL, unless that URL names its own; drivers let the URL win, too. */
    public Login withUrl(String other) {
        String urlUser = parameter(other, "user");
        String urlPassword = parameter(other, "password");
        String bare = other.replaceAll("(?<=[?&])(user|password)=[^&]*&?", "").replaceAll("[?&]$", "");
        return new Login(bare, urlUser == null ? user : urlUser, urlPassword == null ? password : urlPassword);
    }

    private static @Nullable String parameter(String url, String name) {
        Matcher parameter = Pattern.compile("[?&]" + name + "=([^&]*)").matcher(url);
        if (!parameter.find()) {
            return null;
        }
        try {
            return URLDecoder.decode(parameter.group(1), UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return parameter.group(1);
        }
    }

    public @Nullable String parameter(String name) {
        return parameter(url, name);
    }

    /** The first host of a server's URL. */
    public String host() {
        return addressPart(1).replaceAll("[\\[\\]]", "");
    }

    public String port() {
        return addressPart(2);
    }

    private String addressPart(int group) {
        Matcher address = Pattern.compile("//(\\[[^]]*]|[^:/?,;]*)(?::(\\d+))?").matcher(url);
        return address.find() ? Objects.requireNonNullElse(address.group(group), "") : "";
    }

    /** Without the password, and without the URL, which may hold one. */
    @Override
    public String toString() {
        return "login of " + user;
    }
}
