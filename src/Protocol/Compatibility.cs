using System.Reflection;

namespace SdeCluster.Protocol;

/// <summary>Which builds may share a cluster.</summary>
internal static class Compatibility
{
    /// <summary>Raised whenever the messages change, or a sampler does: one chain must not pass between two samplers unnoticed.</summary>
    public const int Protocol = 7;

    public static string Version =>
        typeof(Compatibility)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;

    public static Hello Hello => new() { Protocol = Protocol, Version = Version };

    /// <summary>Why a process cannot join this one, or null if it can.</summary>
    public static string? Objection(Hello hello) =>
        hello.Protocol == Protocol
            ? null
            : $"The cluster runs sde {Version} (protocol {Protocol}), and this process runs {hello.Version} (protocol {hello.Protocol}). Install the same version on both.";
}
