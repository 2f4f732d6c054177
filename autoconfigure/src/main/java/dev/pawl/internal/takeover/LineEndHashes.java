package dev.pawl.internal.takeover;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.pawl.internal.model.Checksum;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/** The hashes that a file may have had before a checkout changed its line ends: as it is, with LF, and with CRLF. */
final class LineEndHashes {

    private static final int BUFFER_SIZE = 16 * 1024;

    private LineEndHashes() {}

    /** In hex. */
    static List<String> of(InputStream in, String algorithm) throws IOException, NoSuchAlgorithmException {
        MessageDigest stored = MessageDigest.getInstance(algorithm);
        MessageDigest unix = MessageDigest.getInstance(algorithm);
        MessageDigest windows = MessageDigest.getInstance(algorithm);
        read(in, stored::update, unix::update, windows::update);
        return List.of(Checksum.hex(stored.digest()), Checksum.hex(unix.digest()), Checksum.hex(windows.digest()));
    }

    /** Each CRC32 as a signed number. */
    static List<Integer> crcsOf(InputStream in) throws IOException {
        List<CRC32> crcs = List.of(new CRC32(), new CRC32(), new CRC32());
        read(in, crcs.get(0)::update, crcs.get(1)::update, crcs.get(2)::update);
        return crcs.stream().map(crc -> (int) crc.getValue()).toList();
    }

    private static void read(InputStream in, Consumer<byte[]> stored, Consumer<byte[]> unix, Consumer<byte[]> windows)
            throws IOException {
        // A return at the end of a block may be half of a line end.
        String held = "";
        for (byte[] block = in.readNBytes(BUFFER_SIZE); block.length > 0; block = in.readNBytes(BUFFER_SIZE)) {
            stored.accept(block);
            String text = (held + new String(block, ISO_8859_1)).replace("\r\n", "\n");
            held = text.endsWith("\r") ? "\r" : "";
            text = text.substring(0, text.length() - held.length());
            unix.accept(text.getBytes(ISO_8859_1));
            windows.accept(text.replace("\n", "\r\n").getBytes(ISO_8859_1));
        }
        unix.accept(held.getBytes(ISO_8859_1));
        windows.accept(held.getBytes(ISO_8859_1));
    }
}
