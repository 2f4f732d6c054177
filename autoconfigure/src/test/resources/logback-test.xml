<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%d{HH:mm:ss.SSS} %level %msg%n</pattern></encoder>
  </appender>
  <logger name="dev.pawl" level="INFO"/>
  <!-- This driver logs the server's errors word for word, which tests would take for Pawl's doing. -->
  <logger name="org.mariadb.jdbc" level="ERROR"/>
  <root level="WARN"><appender-ref ref="console"/></root>
</configuration>
