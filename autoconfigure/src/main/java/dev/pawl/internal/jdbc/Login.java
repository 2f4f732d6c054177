package dev.pawl.internal.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a DataSource connects and as whom. Whatever cannot be found out is empty. */
public record Login(String url, String user, String password) {

    /** The same account at another URL, unless that URL names its own; drivers let the URL win, too. */
    public Login withUrl(String other) {
        Login at = new Login(other, user, password);
        return new Login(
                withoutAccount(other),
                Objects.requireNonNullElse(at.parameter("user"), user),
                Objects.requireNonNullElse(at.parameter("password"), password));
    }

    /**
     * A URL without its scheme, account and parameters; empty if those cannot be told from the rest. Every start asks,
     * so it compiles no pattern.
     */
    public static String addressIn(String url) {
        int end = 0;
        while (end < url.length() && url.charAt(end) != '?' && url.charAt(end) != ';') {
            end++;
        }
        int hosts = url.indexOf("//");
        if (hosts < 0 || hosts > end) {
            return url.substring(Math.min(end, url.indexOf(':', url.indexOf(':') + 1) + 1), end);
        }
        String address = url.substring(Math.max(hosts + 2, url.lastIndexOf('@', end) + 1), end);
        boolean mayHoldPassword = address.contains("=") || (!address.contains("/") && url.indexOf('@', end) >= 0);
        return mayHoldPassword ? "" : address;
    }

    static String withoutAccount(String url) {
        return url.replaceAll("(?<=[?&])(user|password)=[^&]*&?", "").replaceAll("[?&]$", "");
    }

    public @Nullable String parameter(String name) {
        Matcher parameter =
                Pattern.compile("[?&]" + Pattern.quote(name) + "=([^&]*)").matcher(url);
        if (!parameter.find()) {
            return null;
        }
        try {
            return URLDecoder.decode(parameter.group(1), UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return parameter.group(1);
        }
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
