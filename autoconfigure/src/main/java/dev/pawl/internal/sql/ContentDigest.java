package dev.pawl.internal.sql;

import java.security.MessageDigest;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Sums up statements without their comments and spacing, as they are read. This is part of the stored format.
 *
 * <p>The sum at a point in the script is two CRCs, since those can be read after every statement at no cost. SHA-256
 * serves for the whole script, in the one pass that asks for it.
 */
final class ContentDigest {

    private final CRC32 first = new CRC32();
    private final CRC32C second = new CRC32C();
    private final byte[] pending = new byte[512];
    private int size;

    @Nullable
    MessageDigest whole;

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

    void endStatement() {
        add('\0');
        flush();
    }

    /** Covers every statement that has ended. */
    long sum() {
        return first.getValue() << Integer.SIZE | second.getValue();
    }

    private void flush() {
        first.update(pending, 0, size);
        second.update(pending, 0, size);
        if (whole != null) {
            whole.update(pending, 0, size);
        }
        size = 0;
    }
}
