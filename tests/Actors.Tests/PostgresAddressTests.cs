using Npgsql;
using SdeCluster.Inference;
using SdeCluster.Storage.Databases;

namespace SdeCluster.Actors.Tests;

public class PostgresAddressTests
{
    [Theory]
    [InlineData(
        "postgresql://u:a+b%40c?d@h:5433/my%20db",
        "Host=h;Port=5433;Username=u;Password=a+b@c?d;Database=my db"
    )]
    [InlineData("postgres://[2001:db8::1]/d", "Host=2001:db8::1;Port=5432")]
    [InlineData("postgres://a:1,b,[::1]:3/d", "Host=a:1,b:5432,[::1]:3;Target Session Attributes=read-write")]
    [InlineData(
        "postgres:///d?host=a,b&port=7&target_session_attrs=primary",
        "Host=a:7,b:7;Target Session Attributes=primary"
    )]
    [InlineData("postgres://%2Frun%2Fpg/d?user=u&dbname=e", "Host=/run/pg;Username=u;Database=e")]
    [InlineData("postgres://h/d?connect_timeout=5000&options=-c%20x%3D1", "Timeout=1024;Options=-c x=1")]
    [InlineData("postgres://h/d?sslmode=require&sslrootcert=ca.pem", "SSL Mode=VerifyCA;Root Certificate=ca.pem")]
    [InlineData("postgres://h/d?sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData(
        "postgres://h/d?require_auth=scram-sha-256&keepalives=1",
        "Require Auth=ScramSHA256;TCP Keepalive=true"
    )]
    [InlineData("postgres://h/d?Maximum%20Pool%20Size=9", "Maximum Pool Size=9")]
    [InlineData("postgres://h/d?Maximum%20Pool%20Size=9&options=-c%20x%3D1+1", "Maximum Pool Size=9;Options=-c x=1+1")]
    [InlineData("Host=h;SSL Mode=Require;Root Certificate=ca.pem", "SSL Mode=VerifyCA")]
    public void An_address_means_what_it_does_to_libpq(string address, string meaning)
    {
        var read = PostgresAddress.Parse(address);

        var expected = new NpgsqlConnectionStringBuilder(meaning);
        Assert.All(expected.Keys, key => Assert.Equal(expected[key], read[key]));
    }

    [Theory]
    [InlineData("postgres://u:hunter2@h/d?conect_timeout=3", "'conect_timeout' is not a setting")]
    [InlineData("postgres://u:hunter2@h/d?sslmode=hunter2", "'sslmode' has a value")]
    [InlineData("postgres://u:hunter2@h/d?sslcrl=list.pem", "'sslcrl' is a setting of libpq")]
    [InlineData("postgres://u:hunter2@a,b/d?port=1,2,3", "'port' must list")]
    [InlineData("postgres://h/d?sslrootcert=system&sslmode=require", "verify-full")]
    [InlineData("postgres://u:x/hunter2@h/d", "%2F")]
    [InlineData("postgres://u:x@hunter2@h/d", "%40")]
    [InlineData("Host=h;Pasword=hunter2", "'pasword' is not a setting")]
    public void A_refusal_names_the_key_and_never_the_password(string address, string words)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => PostgresAddress.Parse(address)).Message;

        Assert.Contains(words, refusal);
        Assert.DoesNotContain("hunter2", refusal);
    }
}
