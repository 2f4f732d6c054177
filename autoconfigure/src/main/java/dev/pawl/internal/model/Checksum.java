package dev.pawl.internal.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA-256, written as lower-case hex. */
public final class Checksum {

    /** Looking the algorithm up costs more than hashing a small file, so this one is copied. */
    private static final MessageDigest PROTOTYPE = lookUp();

    private static final byte[] DIGITS = "0123456789abcdef".getBytes(ISO_8859_1);

    private Checksum() {}

    private static MessageDigest lookUp() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java platform has SHA-256", e);
        }
    }

    public static MessageDigest newDigest() {
        try {
            return (MessageDigest) PROTOTYPE.clone();
        } catch (CloneNotSupportedException e) {
            return lookUp();
        }
    }

    public static String of(String text) {
        return hex(newDigest().digest(text.getBytes(UTF_8)));
    }

    public static String hex(byte[] hash) {
        // HexFormat takes several times as long before the JIT has seen it, and start-up is when this runs.
        byte[] text = new byte[hash.length * 2];
        for (int i = 0; i < hash.length; i++) {
            text[2 * i] = DIGITS[(hash[i] >> 4) & 0xF];
            text[2 * i + 1] = DIGITS[hash[i] & 0xF];
        }
        return new String(text, ISO_8859_1);
    }
}
