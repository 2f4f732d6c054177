package dev.pawl.database;

import static java.util.Objects.requireNonNull;

import dev.pawl.migration.MigrationException;
import dev.pawl.sql.Role;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** The connection as a Java migration gets it: it cannot end the transaction that its history row is part of. */
final class GuardedConnection {

    private final Session session;
    private final boolean transactional;
    private final Connection guarded;
    private int savepoints;
    private boolean open;

    GuardedConnection(Session session, boolean transactional) {
        this.session = session;
        this.transactional = transactional;
        this.guarded = (Connection) proxy(Connection.class, this::onConnection);
    }

    Connection connection() {
        return guarded;
    }

    void open() {
        open = true;
    }

    /** The connection goes back to the pool, so a reference that the migration kept must stop working. */
    void close() {
        open = false;
    }

    private @Nullable Object onConnection(Object self, Method method, Object @Nullable [] arguments) throws Throwable {
        Object first = arguments == null ? null : arguments[0];
        return switch (method.getName()) {
            case "close" -> null;
            case "getAutoCommit" -> !transactional;
            case "setAutoCommit" -> Objects.equals(first, !transactional) ? null : refuse("setAutoCommit");
            case "commit", "abort", "setCatalog", "setSchema", "setReadOnly", "setTransactionIsolation" ->
                refuse(method.getName());
            // The driver takes autocommit to be on, and would refuse these.
            case "setSavepoint" -> savepoint("SAVEPOINT", new Mark(++savepoints));
            case "releaseSavepoint" -> savepoint("RELEASE SAVEPOINT", first);
            case "rollback" -> first == null ? refuse("rollback") : savepoint("ROLLBACK TO SAVEPOINT", first);
            default -> forward(session.jdbc.connection(), self, method, arguments, new ArrayList<>());
        };
    }

    /** The list holds what the target has been prepared with, or has in its batch. */
    private @Nullable Object forward(
            Object target, Object self, Method method, Object @Nullable [] arguments, List<Statement> held)
            throws Throwable {
        String name = method.getName();
        if (name.equals("getConnection")) {
            return guarded;
        } else if (name.equals("equals") && arguments != null) {
            return self == arguments[0];
        } else if (!open && method.getDeclaringClass() != Object.class) {
            throw new SQLException("The connection of a Java migration can be used only while that migration runs");
        }
        boolean runs = name.startsWith("execute");
        List<Statement> given = arguments != null
                        && arguments[0] instanceof String sql
                        && (runs || name.startsWith("prepare") || name.equals("addBatch"))
                ? inspect(name, sql)
                : null;
        if (runs) {
            return session.runForCode(
                            new CodeCall(name, given == null, given != null ? given : held),
                            () -> Optional.ofNullable(invoke(target, method, arguments)))
                    .orElse(null);
        }
        // That a batch has several statements is all that a session needs to know of a long one.
        if (given != null && held.size() < 2) {
            held.addAll(given);
        }
        Object result = invoke(target, method, arguments);
        Class<?> type = method.getReturnType();
        return result != null && (java.sql.Statement.class.isAssignableFrom(type) || type == DatabaseMetaData.class)
                ? proxy(type, (inner, call, values) -> forward(result, inner, call, values, held))
                : result;
    }

    private static @Nullable Object invoke(Object target, Method method, Object @Nullable [] arguments)
            throws SQLException {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException | IllegalAccessException e) {
            if (e.getCause() instanceof SQLException failure) {
                throw failure;
            }
            ReflectionUtils.handleReflectionException(e);
            throw new IllegalStateException(e);
        }
    }

    private List<Statement> inspect(String method, String sql) throws SQLException {
        List<Statement> found = new ArrayList<>();
        try (Statements statements = Statements.of(sql, session.database.newSyntax())) {
            for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
                Role role = statement.role();
                if (transactional && (role == Role.BEGIN || role == Role.COMMIT || role == Role.ROLLBACK)) {
                    refuse(role.name());
                }
                found.add(statement);
            }
        } catch (ScriptException ignored) {
            // The database will say what is wrong with it.
        }
        session.observeCode(new CodeCall(method, false, found));
        return found;
    }

    private Object refuse(String call) {
        throw new MigrationException(
                call
                        + " is not allowed on a migration's connection, since Pawl commits the work"
                        + " together with its history row",
                "remove the call. To commit along the way, return false from transactional(), and use SQL's"
                        + " BEGIN and COMMIT.");
    }

    private @Nullable Object savepoint(String command, @Nullable Object mark) throws SQLException {
        String sql = command + " " + ((Mark) requireNonNull(mark)).getSavepointName();
        return session.runForCode(new CodeCall("execute", false, inspect("execute", sql)), () -> {
            session.jdbc.execute(sql);
            return requireNonNull(mark);
        });
    }

    private static Object proxy(Class<?> type, InvocationHandler handler) {
        return Proxy.newProxyInstance(GuardedConnection.class.getClassLoader(), new Class<?>[] {type}, handler);
    }

    private record Mark(int number) implements java.sql.Savepoint {

        @Override
        public int getSavepointId() {
            return number;
        }

        @Override
        public String getSavepointName() {
            return "pawl_code_" + number;
        }
    }
}
