namespace SdeCluster.Hosting;

/// <summary>How one process takes part. The defaults are a cluster of one, on loopback.</summary>
public sealed record NodeOptions
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>Takes each line of the actor system's log. Null for no log.</summary>
    public Action<string>? ActorLog { get; init; }

    /// <summary>It can hold the coordinator singleton.</summary>
    public bool Coordinator { get; init; } = true;

    public Endpoint Bind { get; init; } = new("127.0.0.1", 0);

    /// <summary>The address that others use, if it is not the one it binds.</summary>
    public Endpoint? Advertise { get; init; }

    /// <summary>Where a local run shows its dashboard, if it does.</summary>
    public SdeCluster.Coordinator.Api.ApiOptions? Dashboard { get; init; }

    public SdeCluster.Coordinator.Upkeep.UpkeepOptions Upkeep { get; init; } = new();

    /// <summary>With these, every connection is mutual TLS.</summary>
    public ClusterCertificates? Certificates { get; init; }
}
