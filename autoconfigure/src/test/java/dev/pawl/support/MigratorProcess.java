package dev.pawl.support;

import dev.pawl.Migrator;
import dev.pawl.autoconfigure.MigrationProperties;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A replica without the rest of an application. Its arguments are a JDBC URL and then settings as key=value. */
public final class MigratorProcess {

    private MigratorProcess() {}

    public static void main(String[] arguments) {
        MapConfigurationPropertySource source = new MapConfigurationPropertySource();
        for (int i = 1; i < arguments.length; i++) {
            String[] pair = arguments[i].split("=", 2);
            source.put("migrations." + pair[0], pair[1]);
        }
        MigrationProperties properties = new MigrationProperties();
        new Binder(source).bind("migrations", Bindable.ofInstance(properties));
        Migrator migrator = Migrator.builder(new DriverManagerDataSource(arguments[0]))
                .settings(properties)
                .build();
        if (properties.getMode() == MigrationProperties.Mode.RESTORE) {
            System.out.println(migrator.restore());
        } else {
            migrator.migrate();
        }
    }
}
