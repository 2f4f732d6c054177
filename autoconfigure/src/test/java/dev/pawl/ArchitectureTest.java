package dev.pawl;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    /** Any package may use these, which hold the values and interfaces of the API. */
    private static final List<String> API_VALUES =
            List.of("dev.pawl.code", "dev.pawl.backup", "dev.pawl.schema", "dev.pawl.migration");

    /** A package may use only those on later lines. */
    private static final List<List<String>> LAYERS = Stream.of(
                    ".autoconfigure.actuate",
                    ".autoconfigure",
                    ".testing .internal.boot",
                    "",
                    ".internal.command",
                    ".internal.vendor.sqlite .internal.vendor.postgresql .internal.vendor.mysql .internal.vendor.h2",
                    ".internal.takeover",
                    ".internal.backup",
                    ".internal.execute",
                    ".internal.history",
                    ".internal.dialect",
                    ".internal.jdbc",
                    ".internal.plan",
                    ".internal.source",
                    ".internal.schema",
                    ".internal.sql",
                    ".internal.model")
            .map(line ->
                    Stream.of(line.split(" ")).map(name -> "dev.pawl" + name).toList())
            .toList();

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .importUrl(Migrator.class.getProtectionDomain().getCodeSource().getLocation());

    @Test
    void packagesUseOnlyThoseBelowThem() {
        List<String> notBelow = new ArrayList<>();
        for (List<String> layer : LAYERS) {
            notBelow.addAll(layer);
            for (String name : layer) {
                String[] forbidden =
                        notBelow.stream().filter(other -> !other.equals(name)).toArray(String[]::new);
                noClasses()
                        .that()
                        .resideInAPackage(name)
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(forbidden)
                        .allowEmptyShould(true)
                        .check(CLASSES);
            }
        }
        notBelow.addAll(API_VALUES);
        assertThat(CLASSES.stream().map(JavaClass::getPackageName)).isNotEmpty().isSubsetOf(notBelow);
    }

    @Test
    void onlyTheAutoConfigurationKnowsSpringBoot() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.pawl.autoconfigure..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.springframework.boot..")
                .check(CLASSES);
    }

    @Test
    void driversAreKnownOnlyToTheirVendor() {
        for (String vendor : List.of("sqlite", "postgresql")) {
            noClasses()
                    .that()
                    .resideOutsideOfPackage("dev.pawl.internal.vendor." + vendor)
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage("org." + vendor + "..")
                    .check(CLASSES);
        }
    }

    /** The planner still reads files, through the migrations that it is given. */
    @Test
    void planningAndSplittingNameNoDatabaseFileSystemOrFrameworkType() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.pawl.internal.plan", "dev.pawl.internal.sql")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.sql..", "java.nio.file..", "org.springframework..", "org.apache..")
                .check(CLASSES);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CLASSES).allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }
}
