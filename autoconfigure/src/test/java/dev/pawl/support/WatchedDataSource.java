package dev.pawl.support;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Passes every JDBC call on to a real database, and lets a test see each one or make it fail. */
public final class WatchedDataSource extends DelegatingDataSource {

    private static final Set<Class<?>> WATCHED =
            Set.of(Connection.class, java.sql.Statement.class, PreparedStatement.class, DatabaseMetaData.class);

    private final List<String> statements = new ArrayList<>();
    private final Map<String, Object> answers = new HashMap<>();
    private Watcher watcher = (connection, method, call) -> call.call();

    public WatchedDataSource(DataSource target) {
        super(target);
    }

    public WatchedDataSource answering(String method, Object answer) {
        answers.put(method, answer);
        return this;
    }

    public WatchedDataSource watchedBy(Watcher newWatcher) {
        watcher = newWatcher;
        return this;
    }

    public List<String> statements() {
        return statements;
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = super.getConnection();
        return (Connection) watch(connection, Connection.class, connection);
    }

    private Object watch(Object target, Class<?> type, Connection connection) {
        return Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (method.getName().matches("execute.*|prepareStatement") && arguments != null) {
                        statements.add(arguments[0].toString().strip());
                    }
                    Object result = watcher.around(connection, method, () -> {
                        try {
                            return method.invoke(target, arguments);
                        } catch (InvocationTargetException e) {
                            throw (Exception) e.getCause();
                        }
                    });
                    return WATCHED.contains(method.getReturnType())
                            ? watch(result, method.getReturnType(), connection)
                            : answers.getOrDefault(method.getName(), result);
                });
    }

    /** Stands between the caller and one call. */
    public interface Watcher {
        Object around(Connection connection, Method method, Callable<Object> call) throws Exception;
    }
}
