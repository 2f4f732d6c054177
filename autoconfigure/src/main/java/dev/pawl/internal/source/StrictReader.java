package dev.pawl.internal.source;

import dev.pawl.internal.model.FindingCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/** Decodes a file, and names the line of a byte that is not text instead of replacing it. */
final class StrictReader extends Reader {

    private final InputStream in;
    private final CharsetDecoder decoder;
    private final boolean carriageReturnsEndLines;
    private final ByteBuffer bytes = ByteBuffer.allocate(4096).flip();
    private boolean atEnd;
    private boolean afterCarriageReturn;
    private int line = 1;

    StrictReader(InputStream in, Charset charset, boolean carriageReturnsEndLines) {
        this.in = in;
        this.decoder = charset.newDecoder();
        this.carriageReturnsEndLines = carriageReturnsEndLines;
    }

    /** Needs room for two characters, since one code point can take as many. */
    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        while (true) {
            CharBuffer decoded = CharBuffer.wrap(buffer, offset, length);
            CoderResult result = decoder.decode(bytes, decoded, atEnd);
            int count = inspect(buffer, offset, decoded.position());
            if (count > 0) {
                return count;
            }
            if (result.isError()) {
                throw FindingCode.UNREADABLE_FILE.at(
                        line,
                        "it has bytes that are not valid " + decoder.charset(),
                        "save the file as UTF-8, or set {migrations}.encoding to the encoding that it has. Write binary"
                                + " values in hex.");
            }
            if (result.isUnderflow() && !refill()) {
                return -1;
            }
        }
    }

    private boolean refill() throws IOException {
        if (atEnd) {
            return false;
        }
        bytes.compact();
        int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
        atEnd = count < 0;
        bytes.position(bytes.position() + Math.max(count, 0)).flip();
        return true;
    }

    /** Counts lines and rewrites line ends in place; returns how many characters remain. */
    private int inspect(char[] buffer, int from, int to) {
        int kept = from;
        for (int i = from; i < to; i++) {
            char next = buffer[i];
            if (next == 0) {
                // A database may take it for the end of the statement, and drop the rest.
                String action =
                        "save the file as UTF-8. If it is UTF-16 without a byte order mark, set {migrations}.encoding.";
                throw FindingCode.UNREADABLE_FILE.at(line, "it has a NUL character", action);
            }
            if (next != '\n' || !afterCarriageReturn) {
                buffer[kept] = carriageReturnsEndLines && next == '\r' ? '\n' : next;
                line += buffer[kept++] == '\n' ? 1 : 0;
            }
            afterCarriageReturn = carriageReturnsEndLines && next == '\r';
        }
        return kept - from;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
