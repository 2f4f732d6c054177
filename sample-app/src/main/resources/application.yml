spring:
  application:
    name: slush
  datasource:
    url: jdbc:sqlite:data/slush.db?foreign_keys=on

migrations:
  append-only-tables: status

server:
  address: 127.0.0.1

management:
  endpoints:
    web:
      exposure:
        include: health, migrations
