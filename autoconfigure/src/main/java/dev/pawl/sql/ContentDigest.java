package dev.pawl.sql;

import dev.pawl.migration.Checksum;
import java.security.MessageDigest;

/**
 * Hashes statements without their comments and spacing. Each statement's hash covers the one before, so the hash at any
 * point vouches for the whole script up to there. This is part of the stored format.
 */
final class ContentDigest {

    private final MessageDigest digest = Checksum.newDigest();
    private final byte[] pending = new byte[512];
    private int size;
    private byte[] chain = new byte[0];

    /** Encodes each character by itself, in UTF-8's bit layout. */
    void add(char c) {
        if (size > pending.length - 3) {
            flush();
        }
        if (c < 0x80) {
            pending[size++] = (byte) c;
            return;
        }
        if (c < 0x800) {
            pending[size++] = (byte) (0xC0 | (c >> 6));
        } else {
            pending[size++] = (byte) (0xE0 | (c >> 12));
            pending[size++] = (byte) (0x80 | ((c >> 6) & 0x3F));
        }
        pending[size++] = (byte) (0x80 | (c & 0x3F));
    }

    void add(char[] text, int from, int to) {
        for (int i = from; i < to; i++) {
            add(text[i]);
        }
    }

    void endStatement() {
        flush();
        chain = digest.digest(chain);
    }

    byte[] chain() {
        return chain;
    }

    private void flush() {
        digest.update(pending, 0, size);
        size = 0;
    }
}
