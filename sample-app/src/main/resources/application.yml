spring:
  application:
    name: slush
  datasource:
    url: jdbc:sqlite:slush.db?foreign_keys=on

server:
  address: 127.0.0.1

management:
  endpoints:
    web:
      exposure:
        include: health, migrations
