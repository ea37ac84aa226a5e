using System.CommandLine;
using SdeCluster.Cli.Terminal;
using SdeCluster.Hosting;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Cli.Commands;

/// <summary><c>sde certs</c>: makes a cluster's certificates and token.</summary>
internal static class CertsCommand
{
    private const int DefaultDays = ClusterCertificates.MostDaysForApple;

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write them in." };
        var hosts = Options.List(
            "--host",
            "The names or addresses by which clients reach the API over https. Loopback is always included.",
            "NAME"
        );
        var days = Options.Whole("--days", $"How long the certificates last. Default: {DefaultDays}.");
        var command = new Command("certs", "Make the certificates and the token of a cluster.") { folder }.With(
            hosts,
            days
        );
        command.SetAction(given =>
        {
            var (path, lifetime) = (given.GetRequiredValue(folder), given.GetValue(days) ?? DefaultDays);
            SettingsRules.Within(days.Name, lifetime, 1, 36_500);
            ClusterCertificates.Create(path, given.GetValue(hosts) ?? [], lifetime);
            if (lifetime > ClusterCertificates.MostDaysForApple)
            {
                Messages.Warning(
                    $"Browsers and clients on macOS and iOS refuse a certificate that lasts more than {ClusterCertificates.MostDaysForApple} days."
                );
            }

            Messages.Results([
                $"Wrote {path}. Copy it to every coordinator and node, and give it as --certs. Clients need only {ClusterCertificates.AuthorityFile} and {ClusterCertificates.TokenFile}.",
            ]);
        });
        return command;
    }
}
