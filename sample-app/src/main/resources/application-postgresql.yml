spring:
  datasource:
    url: jdbc:postgresql://${PGHOST:127.0.0.1}:${PGPORT:5432}/${PGDATABASE:slush}
    username: ${PGUSER:postgres}
    password: ${PGPASSWORD:}
