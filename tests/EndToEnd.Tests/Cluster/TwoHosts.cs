namespace SdeCluster.EndToEnd.Tests.Cluster;

/// <summary>Two network namespaces with a cable between them and no way out.</summary>
internal sealed class TwoHosts : IDisposable
{
    public const string NearAddress = "10.77.0.1";
    public const string FarAddress = "10.77.0.2";

    private readonly string _near = $"sde-near-{Environment.ProcessId}";
    private readonly string _far = $"sde-far-{Environment.ProcessId}";

    public TwoHosts()
    {
        Child.Run("ip", "netns", "add", _near);
        Child.Run("ip", "netns", "add", _far);
        Child.Run("ip", "link", "add", "cable", "netns", _near, "type", "veth", "peer", "name", "cable", "netns", _far);
        foreach (var (host, address) in new[] { (_near, NearAddress), (_far, FarAddress) })
        {
            Child.Run("ip", "-n", host, "address", "add", $"{address}/24", "dev", "cable");
            Child.Run("ip", "-n", host, "link", "set", "cable", "up");
            Child.Run("ip", "-n", host, "link", "set", "lo", "up");
        }
    }

    public string[] Near => ["ip", "netns", "exec", _near];

    public string[] Far => ["ip", "netns", "exec", _far];

    /// <summary>Packets vanish in both directions, and neither side is told.</summary>
    public void Cut() =>
        OnBoth(
            "add table ip cut; add chain ip cut in { type filter hook input priority 0; }; add rule ip cut in iifname cable drop"
        );

    public void Heal() => OnBoth("delete table ip cut");

    public void Dispose()
    {
        Child.Run("ip", "netns", "delete", _near);
        Child.Run("ip", "netns", "delete", _far);
    }

    private void OnBoth(string rules)
    {
        Child.Run([.. Near, "nft", rules]);
        Child.Run([.. Far, "nft", rules]);
    }
}
