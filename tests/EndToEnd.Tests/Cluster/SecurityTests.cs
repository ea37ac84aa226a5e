using System.Security.Cryptography.X509Certificates;
using SdeCluster.Inference.Results;
using SdeCluster.Protocol.Status;

namespace SdeCluster.EndToEnd.Tests.Cluster;

public class SecurityTests
{
    private const string Database = "postgres://sde:hunter2@127.0.0.1:1/none";

    [Theory]
    [InlineData("serve --urls http://0.0.0.0:0", "needs a token")]
    [InlineData("serve --bind 0.0.0.0", "need PostgreSQL")]
    [InlineData($"serve --bind 0.0.0.0 --database {Database}", "mutual TLS")]
    [InlineData($"serve --bind 0.0.0.0 --insecure-network --database {Database}", "--advertise")]
    [InlineData("node --join 127.0.0.1:1 --bind 0.0.0.0", "mutual TLS")]
    [InlineData("serve --database Host=x;Pasword=hunter2", "PostgreSQL")]
    [InlineData($"serve --databse={Database}", "Unknown option")]
    [InlineData("serve --urls https://127.0.0.1:0", "sde certs")]
    [InlineData("serve --public-url https://lab.example", "needs a token")]
    [InlineData("serve --retention 30", "as in 90d")]
    [InlineData("serve --allow-notify https://sde:hunter2@chat.example", "without a password")]
    public void An_unsafe_or_wrong_set_up_is_refused_without_echoing_secrets(string command, string remedy)
    {
        using var folder = new TemporaryFolder();
        using var refused = new Child([.. Child.Tool, .. command.Split(' ')], folder.Path);

        Assert.Equal(2, refused.Wait());
        Assert.Contains(remedy, refused.Errors);
        Assert.DoesNotContain("hunter2", refused.Errors);
    }

    [Fact]
    public void Certificates_span_no_more_than_Apple_accepts()
    {
        using var folder = new TemporaryFolder();
        Child.RunSde("certs", folder.Path);

        using var node = X509CertificateLoader.LoadCertificateFromFile(folder["node.pem"]);
        var span = node.NotAfter.ToUniversalTime() - node.NotBefore.ToUniversalTime();
        Assert.Equal(TimeSpan.FromDays(825), span + TimeSpan.FromSeconds(1));
    }

    [SkippableFact]
    public void Only_holders_of_the_certificate_join_and_only_holders_of_the_token_are_served()
    {
        using var cluster = new TestCluster();
        string ours = cluster.Folder["ours"],
            theirs = cluster.Folder["theirs"],
            seed = $"127.0.0.1:{Needs.Port()}",
            member = $"127.0.0.1:{Needs.Port()}",
            url = $"https://127.0.0.1:{Needs.Port()}";
        Child.RunSde("certs", ours);
        Child.RunSde("certs", theirs);

        // This one trusts the cluster's certificate as well as its own, so only the coordinator's check can stop it.
        using var impostor = new Impostor(theirs);
        cluster
            .Add(
                [
                    .. Child.Tool,
                    "serve",
                    "--database",
                    cluster.Postgres.Url,
                    "--bind",
                    seed,
                    "--urls",
                    url,
                    "--certs",
                    ours,
                    "--verbose",
                ],
                seed
            )
            .Process.Says("Joined");
        cluster
            .Add([.. Child.Tool, "node", "--join", seed, "--bind", member, "--certs", ours, "--verbose"], member)
            .Process.Says("Joined");
        cluster.Add([.. Child.Tool, "node", "--join", seed], "plain").Process.Says("No coordinator answers");
        cluster
            .Add([.. Child.Tool, "node", "--join", seed, "--certs", theirs], "foreign")
            .Process.Says("No coordinator answers");

        // A greeting can time out on a busy machine, so the mock that holds the certificate greets again, as a node does.
        Child.Until(
            () =>
            {
                using var control = new Impostor(ours);
                return control.IsWelcomedAt(seed);
            },
            () => cluster.Logs
        );
        Assert.False(impostor.IsWelcomedAt(seed));

        var nodes = Json.Read<ClusterStatus>(Child.RunSde("status", "--server", url, "--certs", ours, "--json")).Nodes;
        Assert.Equal([seed, member], nodes.Select(node => node.Address).Order(StringComparer.Ordinal));
        var token = File.ReadAllText(Path.Combine(ours, "token")).Trim();
        File.Delete(Path.Combine(ours, "token"));
        using var without = Child.Sde("list", "--server", url, "--certs", ours);
        using var wrong = Child.Sde(
            "list",
            "--server",
            url,
            "--certs",
            ours,
            "--token-file",
            Path.Combine(theirs, "token")
        );
        using var untrusting = Child.Sde("list", "--server", url, "--certs", theirs);
        Assert.Equal((2, 2, 2), (without.Wait(), wrong.Wait(), untrusting.Wait()));
        Assert.All([without.Errors, wrong.Errors], errors => Assert.Contains("needs its token", errors));
        Assert.Contains("not trusted", untrusting.Errors);
        Assert.All([token, Postgres.Password], secret => Assert.DoesNotContain(secret, cluster.Logs));
    }

    [SkippableFact]
    public void A_node_needs_the_coordinators_database_and_gets_no_password_without_TLS()
    {
        using var cluster = new TestCluster();
        var coordinator = cluster.Serve();
        using var without = Child.Sde("node", "--join", coordinator.Address);
        using var other = Child.Sde(
            "node",
            "--join",
            coordinator.Address,
            "--database",
            cluster.Postgres.Socket.Replace("Database=postgres", "Database=template1")
        );

        Assert.Equal((2, 2), (without.Wait(), other.Wait()));
        Assert.Contains("without TLS", without.Errors);
        Assert.Contains("not the database", other.Errors);
    }
}
