<?xml version="1.0" encoding="UTF-8"?>
<!-- A test sets the port as a system property. The S3 client has a fixed address and keys, so it asks nobody. -->
<configuration>
  <property><name>fs.s3a.endpoint</name><value>http://127.0.0.1:${test.store.port}</value></property>
  <property><name>fs.s3a.endpoint.region</name><value>us-east-1</value></property>
  <property><name>fs.s3a.cross.region.access.enabled</name><value>false</value></property>
  <property><name>fs.s3a.path.style.access</name><value>true</value></property>
  <property><name>fs.s3a.connection.ssl.enabled</name><value>false</value></property>
  <property><name>fs.s3a.aws.credentials.provider</name><value>org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider</value></property>
  <property><name>fs.s3a.access.key</name><value>test</value></property>
  <property><name>fs.s3a.secret.key</name><value>test</value></property>
  <property><name>fs.s3a.input.stream.type</name><value>classic</value></property>
  <property><name>fs.s3a.multiobjectdelete.enable</name><value>false</value></property>
  <property><name>fs.s3a.fast.upload.buffer</name><value>array</value></property>
  <property><name>fs.s3a.attempts.maximum</name><value>1</value></property>
  <property><name>fs.s3a.retry.limit</name><value>1</value></property>
  <property><name>fs.s3a.audit.enabled</name><value>false</value></property>
</configuration>
